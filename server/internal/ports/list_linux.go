package ports

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// listPorts reads sysfs. The library's own list opens each built-in port, which
// changes its speed and raises DTR, and it has no stable names.
func listPorts() ([]Info, error) { return listUnder("/") }

func listUnder(root string) ([]Info, error) {
	class := filepath.Join(root, "sys/class/tty")
	entries, err := os.ReadDir(class)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	stable := stableNames(root)
	var found []Info
	for _, entry := range entries {
		name := entry.Name()
		device, err := filepath.EvalSymlinks(filepath.Join(class, name, "device"))
		const noUART = "0" // the type of a ttyS that is only a placeholder
		if err != nil || attribute(filepath.Join(class, name), "type") == noUART {
			continue
		}
		found = append(found, Info{Name: "/dev/" + name, Stable: stable[name], Description: describe(device)})
	}
	return found, nil
}

// stableNames maps a name such as ttyUSB0 to its link in /dev/serial/by-id.
func stableNames(root string) map[string]string {
	const folder = "/dev/serial/by-id"
	names := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(root, folder)) // it exists only while an adapter is plugged in
	for _, entry := range entries {
		if target, err := os.Readlink(filepath.Join(root, folder, entry.Name())); err == nil {
			names[filepath.Base(target)] = filepath.Join(folder, entry.Name())
		}
	}
	return names
}

// describe names the USB product that device is a part of, or else its driver.
func describe(device string) string {
	const levels = 3 // port, interface, USB device
	for folder, i := device, 0; i < levels; folder, i = filepath.Dir(folder), i+1 {
		if product := attribute(folder, "product"); product != "" {
			return strings.TrimSpace(attribute(folder, "manufacturer") + " " + product)
		}
	}
	driver, err := os.Readlink(filepath.Join(device, "driver"))
	if name := filepath.Base(driver); err == nil && name != "port" && name != "serial8250" {
		return name
	}
	return "built-in serial port"
}

// attribute reads one file of sysfs, and gives "" if there is none.
func attribute(folder, name string) string {
	text, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text))
}
