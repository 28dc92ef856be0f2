package ports

import (
	"runtime"
	"strings"
	"testing"
)

var goodAddresses = map[string]Address{
	"  ":                               {},
	"serial:/dev/ttyUSB0":              {Serial, "/dev/ttyUSB0"},
	" Serial : COM3 ":                  {Serial, "COM3"},
	"serial:/dev/serial/by-path/0:1.0": {Serial, "/dev/serial/by-path/0:1.0"},
	"PTY:Edit Suite/dve":               {Pty, "Edit Suite/dve"},
	"tcp-listen:127.0.0.1:0":           {TCPListen, "127.0.0.1:0"},
	"TCP Listen:[0:0::1]:04001":        {TCPListen, "[::1]:4001"},
	"tcp:Moxa-1.Local : 4001":          {TCP, "moxa-1.local:4001"},
	"rfc2217_listen:0.0.0.0:4002":      {RFC2217Listen, "0.0.0.0:4002"},
	"rfc2217://10.0.0.5:4002/":         {RFC2217, "10.0.0.5:4002"},
	"cable:linc":                       {Cable, "linc"},
}

var badAddresses = map[string]string{
	"/dev/ttyUSB0":                           `write "serial:/dev/ttyUSB0"`,
	"COM3":                                   `write "serial:COM3"`,
	"seriel:COM3":                            `did you mean "serial:COM3"?`,
	"tcplisten:localhost:1":                  `did you mean "tcp-listen:localhost:1"?`,
	"127.0.0.1:4001":                         "write serial:NAME, pty:PATH",
	"serial":                                 "names no port",
	"pty:/tmp/":                              "names no file",
	"cable: ":                                "names no cable",
	"tcp-listen:4001":                        "write tcp-listen:127.0.0.1:4001",
	"tcp-listen::4001":                       "tcp-listen:0.0.0.0:4001 for every network",
	"tcp:::1:4001":                           "tcp:[::1]:4001 for IPv6",
	"tcp::4001":                              "write an IP address",
	"tcp:my host:4001":                       `has the host "my host"`,
	"tcp:localhost:0":                        "from 1 to 65535",
	"rfc2217-listen:localhost:65536":         "from 0 to 65535",
	"tcp:localhost:telnet":                   `has the port "telnet"`,
	"pty:C:\temp":                            "single quotes",
	"pty:" + strings.Repeat("a", 1021):       "the limit is 1024",
	"cable:" + strings.Repeat("a", 65):       "the limit is 64",
	"tcp:" + strings.Repeat("a", 254) + ":1": "at most 253",
}

func TestParseAddress(t *testing.T) {
	for text, want := range goodAddresses {
		if got, err := ParseAddress(text); got != want || err != nil {
			t.Errorf("%q gives %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, want := range badAddresses {
		if _, err := ParseAddress(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives the error %v; want %s", text, err, want)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	for text := range goodAddresses {
		f.Add(text)
	}
	for text := range badAddresses {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		address, err := ParseAddress(text)
		if err != nil {
			return
		}
		if again, err := ParseAddress(address.String()); again != address {
			t.Errorf("%q reads back as %q, %v", address, again, err)
		}
	})
}

func TestWhatEachKindCarries(t *testing.T) {
	linux := runtime.GOOS == "linux"
	type carries struct{ takesMarks, bareBreak, markedBreak, parity bool }
	for kind, want := range map[Kind]carries{
		Pty:           {true, false, true, true},
		TCP:           {true, false, true, true},
		TCPListen:     {true, false, true, true},
		RFC2217:       {false, true, true, false},
		RFC2217Listen: {false, true, true, false},
		Serial:        {false, linux, linux, linux},
		Cable:         {false, true, true, true},
	} {
		a := Address{Kind: kind}
		if got := (carries{a.TakesMarks(), a.CarriesBreak(false), a.CarriesBreak(true), a.CheckMarks() == nil}); got != want {
			t.Errorf("%s: %+v, want %+v", kind, got, want)
		}
	}
}
