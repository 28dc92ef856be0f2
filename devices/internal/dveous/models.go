// Package dveous is a family of devices.
package dveous

import "fieldrack/devices"

// Models lists the family's models.
var Models []*devices.Model
