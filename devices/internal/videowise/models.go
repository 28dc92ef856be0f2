// Package videowise is a family of devices.
package videowise

import "fieldrack/devices"

// Models lists the family's models.
var Models []*devices.Model
