//go:build !linux

package ports

import "go.bug.st/serial"

// listPorts gives names alone: the library needs cgo for more on macOS.
func listPorts() ([]Info, error) {
	names, err := serial.GetPortsList()
	found := make([]Info, len(names))
	for i, name := range names {
		found[i].Name = name
	}
	return found, err
}
