package ports

import (
	"slices"
	"testing"
)

func TestListReadsSysfs(t *testing.T) {
	const byID = "/dev/serial/by-id/usb-FTDI_USB-RS422_Cable_FT1-if00-port0"
	root := tree(t, map[string]string{
		"sys/class/tty/tty1/dev":        "4:1",
		"sys/class/tty/ttyS0/type":      "4",
		"sys/class/tty/ttyS0/device":    "->sys/devices/pnp/uart",
		"sys/class/tty/ttyS1/type":      "0",
		"sys/class/tty/ttyS1/device":    "->sys/devices/pnp/uart",
		"sys/devices/pnp/uart/driver":   "->sys/bus/drivers/port",
		"sys/class/tty/ttyUSB10/device": "->sys/devices/usb/1-1/1-1:1.0/ttyUSB10",
		"sys/class/tty/ttyUSB2/device":  "->sys/devices/usb/1-2/1-2:1.0/ttyUSB2",

		"sys/devices/usb/1-1/manufacturer":            "FTDI",
		"sys/devices/usb/1-1/product":                 "USB-RS422 Cable",
		"sys/devices/usb/1-1/1-1:1.0/ttyUSB10/driver": "->sys/bus/drivers/ftdi_sio",
		"sys/devices/usb/1-2/1-2:1.0/ttyUSB2/driver":  "->sys/bus/drivers/ch341-uart",
		byID: "->dev/ttyUSB10",
	})
	got, err := listUnder(root)
	must(t, err)
	sortPorts(got)
	want := []Info{
		{Name: "/dev/ttyS0", Description: "built-in serial port"},
		{Name: "/dev/ttyUSB2", Description: "ch341-uart"},
		{Name: "/dev/ttyUSB10", Stable: byID, Description: "FTDI USB-RS422 Cable"},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if got, err := listUnder(t.TempDir()); len(got) != 0 || err != nil {
		t.Errorf("without sysfs: %v, %v", got, err)
	}
}
