package ports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Info describes a serial port of this machine.
type Info struct {
	// Name is what follows "serial:" in an attach string.
	Name string `json:"name"`
	// Stable is another name for it that stays the same when it is plugged in again.
	Stable string `json:"stable,omitempty"`
	// Description names the adapter or its driver.
	Description string `json:"description,omitempty"`
}

// List returns this machine's serial ports, in order, without opening any.
func List() ([]Info, error) {
	found, err := listPorts()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	sortPorts(found)
	return append([]Info{}, found...), nil // never nil, so that its JSON is a list
}

// sortPorts puts COM2 before COM10.
func sortPorts(found []Info) {
	stem := func(i Info) string { return strings.TrimRight(i.Name, "0123456789") }
	slices.SortFunc(found, func(a, b Info) int {
		return cmp.Or(cmp.Compare(stem(a), stem(b)), cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name))
	})
}
