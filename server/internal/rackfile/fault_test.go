package rackfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// Beginnings of files. In the cases, " | " ends a line, and "#!" marks the line of the fault.
const (
	top    = `id = "r" | `
	dve    = top + `[[device]] | id = "dve" | model = "dveous" | `
	editor = dve + `[[device.port]] | connector = "editor" | `
	onLINC = dve + `[[device.port]] | connector = "linc" | `
	tap    = dve + `mode = "tap" | [[device.port]] | connector = "editor" | direction = "to-unit" | [[device.port]] | `
)

type faultCase struct{ file, cause, remedy string }

var faults = []faultCase{
	// Syntax.
	{top + `name = “Edit” #!`, "curly quotes", "straight quotes"},
	{top + `name = "Edit” #!`, "curly quotes", "straight quotes"},
	{top + "name\u00A0= \"Edit\" #!", "no-break space", "Retype"},
	{editor + `attach = "serial:\\.\COM10" #!`, "begins an escape", "single quotes"},
	{editor + `attach = "pty:C:\Users\account" #!`, "begins an escape", "single quotes"},
	{editor + `attach = "pty:C:\temp\new" #!`, "control character", "single quotes"},
	{editor + `protocol = sony #!`, "not in quotes", "double quotes"},
	{editor + `marks = True #!`, "a switch", "lower case"},
	{editor + `baud = 38,400 #!`, "a number", "plain digits"},
	{editor + `address = 8280h #!`, "a number", "0x8280"},
	{editor + `address = 01 #!`, "a number", "no leading zero"},
	{editor + `baud = #!`, "no value", "Give it one"},
	{editor + `baud: 9600 #!`, "colon", "key = value"},
	{"```toml #! | " + top, "fence", "Remove the line"},
	{top + `; old #!`, "not a comment", "#"},
	{top + `name = "Edit #! | standard = "pal"`, "closing quote", "same quote"},
	{top + `[[device] #!`, "not valid TOML", "[[device]]"},
	{dve + `id = "sw" #!`, "already", "that is missing"},
	{dve + `[device] #!`, "", "double brackets"},
	{top + `[device] #! | id = "a"`, "list of tables", "[[device]]"},
	{top + `[[device.port]] #! | connector = "a"`, "list of tables", "[[device]]"},
	{dve + `[device.port] #! | connector = "editor"`, "list of tables", "[[device.port]]"},
	{top + "name = \"R\xE9gie\" #!", "not UTF-8", "Save the file as UTF-8"},

	// Keys.
	{top + `standrad = "pal" #!`, `unknown key "standrad"`, `Did you mean "standard"?`},
	{top + `dropframe = true #!`, "unknown key", `"drop_frame"`},
	{top + `k0 = 1 #!`, "unknown key", `The nearest is "id".`},
	{top + `standard = "ｐａｌ" #!`, "no standard", `Did you mean "pal"?`},
	{top + `colour = 1 #!`, "unknown key", "The nearest is"},
	{top + `[[devices]] #!`, "unknown key", `Did you mean "device"?`},
	{top + `[[device]] | id = "a" | Model = "dveous" #!`, `unknown key "Model"`, `"model"`},
	{dve + `[[device.port]] | conector = "editor" #!`, "unknown key", `"connector"`},
	{dve + `[[device.ports]] #!`, "unknown key", `Did you mean "port"?`},
	{dve + `sample = false #!`, "unknown key", `Did you mean "samples"?`},
	{editor + `groups = [1] | protcol = "pbus2" #!`, "unknown key", `"protocol"`},
	{editor + `baudrate = 9600 #!`, "unknown key", `Did you mean "baud"?`},
	{top + `model = "dveous" #!`, "does not belong", "[[device]]"},
	{dve + `standard = "pal" #!`, "does not belong", "top of the file"},
	{dve + `attach = "pty:a" #!`, "does not belong", "under a [[device.port]]"},
	{dve + `nak = "manual" #!`, "does not belong", "under a [[device.port]]"},
	{dve + `[[port]] #!`, "does not belong", "Begin a port with [[device.port]]"},
	{editor + `mode = "tap" #!`, "does not belong", "first port"},
	{editor + `samples = false #!`, "does not belong", "first port"},
	{editor + `poll_ms = 50 #!`, "does not belong", `mode = "remote"`},
	{editor + `groups = [1] #!`, "does not belong", "setting of pbus2, and this port speaks sony"},
	{top + `[[device]] | id = "a" | model = "a83" | samples = true #!`, "does not belong", "setting of dveous"},

	// The rack and its devices.
	{`#!`, "the rack has no id", "Add one"},
	{`id = 1 #!`, "must be text", "quotes"},
	{`id = "edit 1" #!`, "web address", "name"},
	{`id = "../a" #!`, "web address", "letter or digit"},
	{`id = "` + strings.Repeat("a", 65) + `" #!`, "65 characters", "64"},
	{top + `name = "` + strings.Repeat("é", 81) + `" #!`, "81 characters", "80"},
	{top + `name = "a\u001B[2J" #!`, "control character", "one line"},
	{top + `drop_frame = true #! | standard = "pal"`, "for ntsc alone", "Remove drop_frame"},
	{top + `drop_frame = "true" #!`, "true or false", "without quotes"},
	{top + `[[device]] #! | id = "a"`, "model is missing", "dveous, a83"},
	{top + `[[device]] #! | model = "a83"`, "the device has no id", `id = "a83"`},
	{top + `[[device]] | model = "VS-2016" #!`, `no model "VS-2016"`, `Did you mean "vs2016"?`},
	{top + `[[device]] | model = "matrix" #!`, "no model", `Did you mean "cctv-matrix"?`},
	{dve + `[[device]] | model = "a83" | id = "DVE" #!`, `already a device "dve" (line 3)`, "of its own"},
	{dve + `mode = "emulated" #!`, "no mode", `Did you mean "emulate"?`},
	{top + `[[device]] | id = "a" | model = "a83" | mode = "tap" #!`, "a83 has no tap mode", "Use emulate."},
	{dve + `read_only = true #!`, "for remote mode", `mode = "remote"`},
	{dve + `identity = "much too long for it" #!`, "at most 12", "default"},

	// Ports.
	{dve + `[[device.port]] #! | attach = "pty:a"`, "connector is missing", "editor or linc"},
	{dve + `[[device.port]] | connector = "editr" #!`, `dveous has no connector "editr"`, `Did you mean "editor"?`},
	{dve + `mode = "remote" | [[device.port]] | connector = "linc" #!`, "does not work in remote mode", "Use editor"},
	{editor + `[[device.port]] | connector = "Editor" #!`, "already has a port for its editor connector (line 6)", "Remove"},
	{editor + `protocol = "pbus" #!`, `does not speak "pbus"`, `Did you mean "pbus2"?`},
	{editor + `protocol = "linc" #!`, `does not speak "linc"`, "Its linc connector does"},
	{tap + `connector = "editor" | protocol = "pbus2" #!`, "over pbus2 in tap mode", "Use sony or smpte"},
	{editor + `address = 1 #!`, "sony has no addresses", "Remove address"},
	{editor + `protocol = "smpte" | address = 8280 #!`, "from 0x8280 to 0x82FE", "default, 0x8280"},
	{editor + `protocol = "smpte" | address = 0x8281 #!`, "0x8280, 0x8282", "The select address."},
	{editor + `attach = "/dev/ttyS0" #!`, "its kind", `Write "serial:/dev/ttyS0".`},
	{editor + `attach = "pty:` + strings.Repeat("a", 505) + `" #!`, "longer than 512", "Shorten"},
	{editor + `baud = 0 #!`, "from 50 to 4000000", "default, 38400"},
	{editor + `parity = "od" #!`, "no parity", `Did you mean "odd"?`},
	{editor + `nak = "manuel" #!`, "one of standard, manual", `Did you mean "manual"?`},
	{editor + `attach = "serial:COM1" | marks = true #!`, "for a pty or raw TCP", "Remove marks"},
	{onLINC + `attach = "rfc2217:127.0.0.1:4001" #!`, "RFC 2217 cannot carry", "Use a pty"},
	{onLINC + `attach = "pty:a" | marks = false #!`, "always uses marks", "Remove marks"},
	{onLINC + `parity = "none" #!`, "needs a parity bit", "Remove parity"},
	{editor + `direction = "to-unit" #!`, "for tap mode", `mode = "tap"`},
	{tap + `connector = "editor" | direction = "to-unit" #!`, "already has a port", `"from-unit"`},
	{tap + `connector = "editor" | direction = "from_unit" #!`, "no direction", `Did you mean "from-unit"?`},
	{tap + `connector = "editor" | direction = "from-unit" | protocol = "smpte" #!`, "half of the tap", "same protocol"},

	// Lines within lists and inline tables.
	{editor + `protocol = "pbus2" | groups = [ | 1, | 10, #! | ]`, "groups: item 2", "Correct it"},
	{editor + `protocol = "pbus2" | triggers.run = 1 | triggers.stp = 2 #!`, `no entry "stp"`, `Did you mean "stop"?`},
	{editor + `protocol = "pbus2" | [device.port.triggers] | run = 1 | stop = 256 #!`, "triggers.stop: want", "Correct it"},
	{editor + `protocol = "pbus2" | triggers.run = 1 | triggers.RUN = 2 #!`, "twice", "Remove one"},
	{editor + `protocol = "pbus2" | groups = [] | triggers = { run = 1, stop = 1 } #!`, "one number", "agree"},
	{top + `device = [ | { id = "a", model = "a83" }, | { id = "b" }, #! | ]`, "model is missing", "Add model"},
	{top + `device = [ | { id = "a", model = "dveous", port = [ | { connector = "editor" }, | ` +
		`{ connector = "linc", address = 32 }, #! | ] } ]`, "from 0 to 31", "default"},
	{top + `name = """ | two""" | "standard" = "x" #!`, "no standard", "ntsc and pal"},

	// Limits.
	{top + strings.Repeat(`[[device]] | `, MaxDevices) + `[[device]] #!`, "at most 256 devices", "another rack"},
	{`#!` + strings.Repeat(" ", MaxSize), "larger than 1 MB", "split"},
	{top + numberedKeys(maxKeys) + `#!`, "more than 500 keys", "split"},
	{top + `a = [` + strings.Repeat("1,", maxItems) + `] #!`, "more than 25000", "split"},
	{top + `a = ` + strings.Repeat("[", 100_000) + ` #!`, "not valid TOML", "key = value"},
}

func numberedKeys(count int) string {
	keys := make([]string, count)
	for i := range keys {
		keys[i] = fmt.Sprintf("k%d = 1", i)
	}
	return strings.Join(keys, " | ")
}

func (c faultCase) text() string { return strings.ReplaceAll(c.file, " | ", "\n") }

func (c faultCase) check(t *testing.T) {
	t.Helper()
	line := 1 + slices.IndexFunc(strings.Split(c.text(), "\n"), func(l string) bool { return strings.Contains(l, "#!") })
	_, err := Parse([]byte(c.text()), home, testModels)
	fault, ok := errors.AsType[*Fault](err)
	if !ok || fault.Line != line || !strings.Contains(fault.Cause, c.cause) || !strings.Contains(fault.Remedy, c.remedy) {
		t.Errorf("%.300s\n got %v\nwant line %d: …%s… …%s…", c.file, err, line, c.cause, c.remedy)
	}
	t.Log(err)
}

func TestAFaultNamesLineCauseAndRemedy(t *testing.T) {
	for _, test := range faults {
		test.check(t)
	}
}

func TestALongWordIsNotRepeatedWhole(t *testing.T) {
	long := strings.Repeat("x", 100_000)
	for _, file := range []string{`id = "%s!"`, top + `%s = 1`, top + `standard = "%s"`, top + `%s = 1 | %[1]s = 2`} {
		_, err := Parse(fmt.Appendf(nil, faultCase{file: file}.text(), long), home, testModels)
		if err == nil || len(err.Error()) > 400 {
			t.Errorf("%s: got %.500v", file, err)
		}
	}
}
