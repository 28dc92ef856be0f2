package racks

import (
	_ "embed"
	"fmt"
	"regexp"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
	"fieldrack/server/internal/rackfile"
)

//go:embed demo.toml
var demoFile string

// firstDemoPort is the first TCP port of a demo rack on a system without ptys.
const firstDemoPort = 4001

var ptyAttach = regexp.MustCompile(`"pty:[^"]+"`)

// Demo returns the rack that a new server starts with, its ptys in a folder.
func Demo(dir string, models []*devices.Model) (*rackfile.Rack, error) {
	file := demoFile
	if !ports.HasPtys {
		file = onLoopback(file)
	}
	return rackfile.Parse([]byte(file), dir, models)
}

// onLoopback gives each pty of a rack file a TCP port instead.
func onLoopback(file string) string {
	numbers := map[string]int{}
	return ptyAttach.ReplaceAllStringFunc(file, func(attach string) string {
		if numbers[attach] == 0 {
			numbers[attach] = firstDemoPort + len(numbers)
		}
		return fmt.Sprintf(`"tcp-listen:127.0.0.1:%d"`, numbers[attach])
	})
}
