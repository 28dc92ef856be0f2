package rackfile

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"fieldrack/devices"
	"fieldrack/server/internal/ports"
)

// home is the folder of the test files, which need not exist.
var home, _ = filepath.Abs("/studio")

const sample = `
id = "edit1"
name = "Régie 1"

[[device]]
id = "dve"
model = "dveous"

[[device.port]]
connector = "linc"
address = 3
attach = "pty:links/linc"

[[device.port]]
connector = "editor"
protocol = "smpte"
address = 0x8284
attach = "tcp-listen:127.0.0.1:4001"
parity = "even"

[[device]]
id = "sw"
model = "vs2016"
mode = "remote"
read_only = true
`

func mustParse(t *testing.T, text string) *Rack {
	t.Helper()
	rack, err := Parse([]byte(text), home, testModels)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return rack
}

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

func TestDefaultsAreFilledIn(t *testing.T) {
	wantEqual(t, mustParse(t, sample), &Rack{
		ID: "edit1", Name: "Régie 1", Video: devices.Video{Standard: devices.NTSC},
		Devices: []Device{
			{
				ID: "dve", Name: "Abekas DVEOUS", Model: testModels[0], Mode: devices.Emulate,
				Settings: devices.Values{"identity": "DVEOUS", "samples": true},
				Ports: []Port{
					{
						Connector: "editor", Protocol: smpte, Address: 0x8284, Settings: devices.Values{},
						Attach: ports.Address{Kind: ports.TCPListen, Target: "127.0.0.1:4001"},
						Line:   devices.Line{Baud: 38400, Parity: devices.EvenParity},
					},
					{
						Connector: "linc", Protocol: linc, Address: 3, Line: fast, Marks: true, Settings: devices.Values{},
						Attach: ports.Address{Kind: ports.Pty, Target: filepath.Join(home, "links", "linc")},
					},
				},
			},
			{
				ID: "sw", Name: "The vs2016", Model: testModels[2], Mode: devices.Remote, ReadOnly: true, Settings: devices.Values{},
				Ports: []Port{{
					Connector: "line", Protocol: kramer, Address: 1, Line: slow,
					Settings: devices.Values{"poll_ms": 100, "reply_timeout_ms": 100},
				}},
			},
		},
	})
}

func TestOtherSpellingsGiveTheSameRack(t *testing.T) {
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"Notepad's UTF-8":  "\uFEFF" + crlf,
		"Notepad's UTF-16": utf16,
		"a Mac's accents":  strings.ReplaceAll(sample, "é", "e\u0301"),
		"a no-break space": strings.ReplaceAll(sample, "Régie 1", "Régie\u00A01"),
		"case and spaces": strings.NewReplacer(`"dveous"`, `"DVEOUS"`, `"remote"`, `" Remote"`, `"linc"`, `"LINC "`,
			`"smpte"`, `"SMPTE"`, `"even"`, `"Even"`, `"pty:`, `" PTY: `, `"dve"`, `"dve "`).Replace(sample),
		"numbers in quotes": strings.NewReplacer("= 3", `= "3"`, "0x8284", `"0x8284"`).Replace(sample),
		"inline tables": `id = "edit1"
			name = 'Régie 1'
			standard = "NTSC"
			device = [
				{ id = "dve", model = "dveous", port = [
					{ connector="editor", protocol="smpte", address=33412, attach="tcp-listen:127.0.0.1:4001", parity="even" },
					{ connector = "linc", address = 3, attach = "pty:./x/../links/linc", marks = true },
				] },
				{ id = "sw", model = "vs2016", mode = "remote", read_only = true, port = [{ attach = "" }] },
			]`,
	} {
		t.Run(name, func(t *testing.T) { wantEqual(t, mustParse(t, text), mustParse(t, sample)) })
	}
}

func TestASettingIsNotTakenForASlip(t *testing.T) {
	protocol := &devices.Protocol{Name: "p", Line: slow, Settings: []devices.Param{
		{Name: "connected", Kind: devices.SwitchKind}, {Name: "protocol_2", Kind: devices.SwitchKind},
	}}
	const text = "id = 'r'\ndevice = [{ id = 'a', model = 'm', port = [{ connected = true, protocol_2 = true }] }]"
	if _, err := Parse([]byte(text), home, []*devices.Model{single("m", devices.Unit, protocol)}); err != nil {
		t.Fatal(err)
	}
}

func TestATapHasOnlyWhatItCanFollowWithItsHalvesInOrder(t *testing.T) {
	rack := mustParse(t, `id = "r"
		device = [{ id = "t", model = "dveous", mode = "tap", port = [
			{ connector = "editor", direction = "From-Unit", attach = "serial:COM4" },
			{ connector = "editor", direction = "to-unit", attach = "serial:COM3" },
		] }]`)
	got := names(rack.Devices[0].Ports, func(p Port) string { return string(p.Direction) + " " + p.Attach.String() })
	wantEqual(t, got, []string{"to-unit serial:COM3", "from-unit serial:COM4"})
}

func TestPathsAreResolvedAndWrittenBack(t *testing.T) {
	if filepath.Separator != '/' {
		t.Skip("the paths here are those of Unix")
	}
	t.Setenv("HOME", "/home/account")
	for _, test := range []struct{ given, resolved, written string }{
		{"pty:a", "pty:/studio/a", "pty:a"},
		{"pty:/studio/x/../a/b", "pty:/studio/a/b", "pty:a/b"},
		{"pty:../a", "pty:/a", "pty:/a"},
		{"pty:/studio2/a", "pty:/studio2/a", "pty:/studio2/a"},
		{"pty:~/a", "pty:/home/account/a", "pty:/home/account/a"},
		{"pty:./~/a", "pty:/studio/~/a", "pty:./~/a"},
		{"pty:./ a", "pty:/studio/ a", "pty:./ a"},
		{"serial:./a", "serial:/studio/a", "serial:./a"},
		{"serial:/dev/ttyUSB0", "serial:/dev/ttyUSB0", "serial:/dev/ttyUSB0"},
		{`serial:\\.\COM10`, `serial:\\.\COM10`, `serial:\\\\.\\COM10`},
		{"cable:Bus", "cable:bus", "cable:bus"},
	} {
		rack := mustParse(t, `id = "r"`+"\n"+`device = [{ id = "a", model = "vs2016", port = [{ attach = '`+test.given+`' }] }]`)
		wantEqual(t, rack.Devices[0].Ports[0].Attach.String(), test.resolved)
		if text := rack.Format(home); !strings.Contains(text, `attach = "`+test.written+`"`) {
			t.Errorf("%s was written as\n%s", test.given, text)
		}
	}
}

func TestReadFileStartsFromTheFilesFolderAndNamesIt(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(filepath.Dir(dir))
	path := filepath.Join(filepath.Base(dir), "rack.toml")
	read := func(text string) (*Rack, error) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return ReadFile(path, testModels)
	}
	rack, err := read(sample)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, rack.Outside(), []ports.Address{
		{Kind: ports.TCPListen, Target: "127.0.0.1:4001"},
		{Kind: ports.Pty, Target: filepath.Join(dir, "links", "linc")},
	})
	_, err = read("id = \"r\"\nstandard = \"pla\"\n")
	wantEqual(t, err.Error(), path+`, line 2: there is no standard "pla". Did you mean "pal"? The choices are ntsc and pal.`)
}
