// Package a83 is a family of devices.
package a83

import "fieldrack/devices"

// Models lists the family's models.
var Models []*devices.Model
