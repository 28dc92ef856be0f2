package terminal

import (
	"embed"
	"strings"
)

//go:embed examples/*.txt
var examples embed.FS

// Examples names the programs that every panel can load.
var Examples = []string{"traffic", "greenhouse", "carpark"}

// Example returns the procedure file of one of [Examples].
func Example(name string) (text string, found bool) {
	data, err := examples.ReadFile("examples/" + strings.ToLower(name) + ".txt")
	return string(data), err == nil
}
