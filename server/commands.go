package server

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/practice"
	"fieldrack/server/internal/rackfile"
)

// Check reads a rack file and writes the rack as understood, with its defaults
// filled in. The error for a fault names its line, cause and remedy.
// A drill's file is tried out instead, and its steps are written.
func Check(file string, out io.Writer) error {
	if practice.IsDrillFile(file) {
		return checkDrill(file, out)
	}
	spec, err := rackfile.ReadFile(file, catalog.Models())
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(filepath.Dir(file))
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, spec.Format(dir))
	return err
}

// ListPorts writes this machine's serial ports, as attach strings.
func ListPorts(out io.Writer) error {
	found, err := ports.List()
	if err != nil {
		return err
	}
	if len(found) == 0 {
		_, err = fmt.Fprintln(out, "This machine has no serial ports.")
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, port := range found {
		row := "serial:" + port.Name + "\t" + port.Description
		if port.Stable != "" {
			row += "\talso serial:" + port.Stable
		}
		fmt.Fprintln(table, strings.TrimSpace(row))
	}
	return table.Flush()
}
