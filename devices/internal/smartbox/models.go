// Package smartbox is a family of devices.
package smartbox

import "fieldrack/devices"

// Models lists the family's models.
var Models []*devices.Model
