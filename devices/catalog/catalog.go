// Package catalog lists every model that a rack can hold.
package catalog

import (
	"slices"

	"fieldrack/devices"
	"fieldrack/devices/internal/a83"
	"fieldrack/devices/internal/dveous"
	"fieldrack/devices/internal/smartbox"
	"fieldrack/devices/internal/studer"
	"fieldrack/devices/internal/videowise"
	"fieldrack/devices/internal/vs2016"
)

// Models returns the models, family by family. They must not be changed.
func Models() []*devices.Model {
	return slices.Concat(
		vs2016.Models,
		dveous.Models,
		a83.Models,
		studer.Models,
		videowise.Models,
		smartbox.Models,
	)
}
