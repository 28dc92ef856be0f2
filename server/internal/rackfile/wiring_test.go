package rackfile

import (
	"fmt"
	"strings"
	"testing"
)

// sharing makes a file in which two devices have one attach, which is the line of
// the fault unless the second's keys mark another. Each is "model mode key=value…".
func sharing(attach, first, second string) string {
	file := top
	for i, device := range []string{first, second} {
		words := strings.Fields(device)
		file += fmt.Sprintf(`[[device]] | id = "%c" | model = %q | mode = %q | [[device.port]] | `, 'a'+i, words[0], words[1])
		for _, key := range words[2:] {
			file += key + " | "
		}
		file += fmt.Sprintf("attach = %q", attach)
		if i == 0 {
			file += " | "
		}
	}
	return file + " #!"
}

const (
	sonyUnit   = `dveous emulate connector="editor"`
	sonyRemote = `dveous remote connector="editor"`
	lincUnit   = `dveous emulate connector="linc"`
)

func TestLinesThatMayBeShared(t *testing.T) {
	for _, file := range []string{
		sharing("pty:a", "vs2016 emulate", "vs2016 emulate address=2"),
		sharing("pty:a", "vs2016 remote", "vs2016 remote address=2"),
		sharing("cable:a", "vs2016 remote", "vs2016 emulate"),
		sharing("cable:a", sonyUnit, sonyRemote),
		sharing("pty:a", "a83 emulate", lincUnit),
		sharing("cable:a", "vs2016 emulate", "vs2016 tap"),
		sharing("serial:COM1", "vs2016 tap", "vs2016 tap address=2"),
		sharing("cable:a", "cctv-keyboard emulate", "cctv-matrix emulate"),
		sharing("cable:a", "cctv-matrix remote", "cctv-matrix emulate"),
		sharing("", sonyUnit, sonyUnit),
	} {
		mustParse(t, faultCase{file: file}.text())
	}
}

func TestLinesThatMayNot(t *testing.T) {
	const auxSender = sonyUnit + ` protocol="auxbus"`
	for _, test := range []faultCase{
		{
			sharing("cable:x", "vs2016 emulate", "vs2016 emulate"),
			"b.line shares cable:x with a.line (line 7), and both have address 1", "address of its own",
		},
		{sharing("pty:a", "vs2016 emulate address=2", "vs2016 emulate address=2#!"), "both have address 2", ""},
		{sharing("pty:a", "vs2016 remote", "vs2016 remote"), "both have address 1", ""},
		{sharing("cable:a", "cctv-matrix emulate", "cctv-matrix emulate"), "both have address 1", ""},
		{sharing("pty:a", sonyUnit, sonyUnit), "sony has no addresses", "line of its own"},
		{sharing("pty:a", sonyRemote, sonyRemote), "sony has no addresses", "line of its own"},
		{sharing("cable:a", "a83 emulate", "a83 emulate address=2"), "both are controllers", "elsewhere"},
		{sharing("cable:a", auxSender, auxSender), "both are controllers", "elsewhere"},
		{sharing("cable:a", sonyUnit, "vs2016 tap"), "protocols differ: vs2016 and sony", "same protocol"},
		{sharing("cable:a", sonyUnit, sonyRemote+" baud=9600#!"), "9600 8O1 and 38400 8O1", "same baud"},
		{sharing("cable:a", sonyUnit+` parity="even"`, sonyRemote), "38400 8O1 and 38400 8E1", "same parity"},
		{sharing("pty:a", sonyUnit, sonyRemote+" marks=true#!"), "marks differ", "same marks"},
		{sharing("serial:COM1", "vs2016 tap", "vs2016 remote"), "must never send", "port of its own"},
		{sharing("pty:a", "vs2016 emulate", "vs2016 tap"), "must never send", "port of its own"},
		{sharing("pty:a", `vs2016 tap direction="to-unit"`, "vs2016 tap"), "differ on the direction", "port of its own"},
		{
			strings.Replace(sharing("tcp-listen:127.0.0.1:4001", sonyUnit, sonyRemote), "tcp-listen", "rfc2217-listen", 1),
			"is the same port as rfc2217-listen:127.0.0.1:4001", "write the two alike",
		},
	} {
		test.check(t)
	}
}

func TestCheckTogether(t *testing.T) {
	rackOn := func(id, attach string) *Rack {
		const file = "id = %q\ndevice = [{ id = 'a', model = 'vs2016', port = [{ attach = %q }] }]"
		return mustParse(t, fmt.Sprintf(file, id, attach))
	}
	for _, test := range []struct {
		a, b  string
		clash bool
	}{
		{"pty:a", "pty:./a", true},
		{"serial:COM10", `serial:\\.\com10`, true},
		{"serial:/dev/ttyS0", "serial:/dev/ttyS0", true},
		{"tcp-listen:localhost:4001", "rfc2217-listen:127.0.0.1:4001", true},
		{"tcp-listen:0.0.0.0:4001", "tcp-listen:127.0.0.1:4001", true},
		{"tcp:moxa.example:4001", "rfc2217:MOXA.example:4001", true},
		{"pty:a", "pty:b", false},
		{"pty:a", "serial:./a", false},
		{"cable:a", "cable:a", false},
		{"", "", false},
		{"tcp-listen:127.0.0.1:0", "tcp-listen:127.0.0.1:0", false},
		{"tcp-listen:127.0.0.1:4001", "tcp-listen:127.0.0.2:4001", false},
		{"tcp-listen:127.0.0.1:4001", "tcp-listen:127.0.0.1:4002", false},
		{"tcp-listen:127.0.0.1:4001", "tcp:127.0.0.1:4001", false},
	} {
		for _, racks := range [][]*Rack{{rackOn("x", test.a), rackOn("y", test.b)}, {rackOn("y", test.b), rackOn("x", test.a)}} {
			if err := CheckTogether(racks); (err != nil) != test.clash {
				t.Errorf("%s beside %s: got %v", test.a, test.b, err)
			}
		}
	}
	wantEqual(t, CheckTogether([]*Rack{rackOn("x", ""), rackOn("X", "")}).Error(),
		`two racks have the id "X". Give each an id of its own.`)
}
