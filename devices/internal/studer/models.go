// Package studer is a family of devices.
package studer

import "fieldrack/devices"

// Models lists the family's models.
var Models []*devices.Model
