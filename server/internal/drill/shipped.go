package drill

import (
	"embed"
	"fmt"

	"fieldrack/devices"
)

//go:embed shipped/*.toml
var shipped embed.FS

// Shipped returns the drills that come with Fieldrack, the easiest first.
func Shipped(models []*devices.Model) ([]*Drill, error) {
	files, err := shipped.ReadDir("shipped")
	if err != nil {
		return nil, err
	}
	drills := make([]*Drill, len(files))
	for i, file := range files {
		data, err := shipped.ReadFile("shipped/" + file.Name())
		if err == nil {
			drills[i], err = Parse(data, models)
		}
		if err != nil {
			return nil, fmt.Errorf("%s, %w", file.Name(), err)
		}
	}
	return drills, nil
}
