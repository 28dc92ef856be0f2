package rackfile

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"fieldrack/devices"
	"fieldrack/devices/catalog"
)

func TestFormatShowsWhatWasUnderstood(t *testing.T) {
	wantEqual(t, mustParse(t, sample).Format(home), `id = "edit1"
name = "Régie 1"
standard = "ntsc"
drop_frame = false

[[device]]
id = "dve"
name = "Abekas DVEOUS"
model = "dveous"
mode = "emulate"
identity = "DVEOUS"
samples = true

[[device.port]]
connector = "editor"
protocol = "smpte"
address = 0x8284
attach = "tcp-listen:127.0.0.1:4001"
baud = 38400
parity = "even"
marks = false

[[device.port]]
connector = "linc"
protocol = "linc"
address = 3
attach = "pty:links/linc"
baud = 38400
parity = "odd"
marks = true

[[device]]
id = "sw"
name = "The vs2016"
model = "vs2016"
mode = "remote"
read_only = true

[[device.port]]
connector = "line"
protocol = "vs2016"
address = 1
baud = 9600
parity = "none"
poll_ms = 100
reply_timeout_ms = 100
`)
}

func documentOf(t rapid.TB, text string) Document {
	var document Document
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	return document
}

func TestADocumentGoesThroughTheSameChecks(t *testing.T) {
	const text = `{"id": "r", "name": null, "device": [{"id": "a", "model": "VS2016", "port": [{"address": %d}]}]}`
	rack, err := FromDocument(documentOf(t, fmt.Sprintf(text, 2)), home, testModels)
	if err != nil {
		t.Fatal(err)
	}
	got, _ := json.Marshal(rack.Document())
	wantEqual(t, string(got), `{"device":[{"id":"a","mode":"emulate","model":"vs2016","name":"The vs2016","port":[`+
		`{"address":2,"baud":9600,"connector":"line","parity":"none","protocol":"vs2016"}]}],`+
		`"drop_frame":false,"id":"r","name":"r","standard":"ntsc"}`)

	_, err = FromDocument(documentOf(t, fmt.Sprintf(text, 17)), home, testModels)
	wantEqual(t, err.Error(), "device[0].port[0].address: address: want a whole number from 1 to 16, got 17. "+
		"Correct it, or leave it out for the default, 1.")
}

func TestARackThatCouldNotBeReadBackIsRefused(t *testing.T) {
	port := map[string]any{"connector": "editor", "protocol": "pbus2", "groups": make([]int, devices.MaxNumbers)}
	all := make([]any, MaxDevices)
	for i := range all {
		all[i] = map[string]any{"id": fmt.Sprint("d", i), "model": "dveous", "port": []any{port}}
	}
	_, err := FromDocument(Document{"id": "r", "device": all}, home, testModels)
	if err == nil || !strings.Contains(err.Error(), "too large to store") {
		t.Fatalf("got %v", err)
	}
}

// wantRoundTrips checks that each written form of a rack reads back as the rack.
func wantRoundTrips(t rapid.TB, rack *Rack, models []*devices.Model) {
	same := func(form string, again *Rack, err error) {
		if err != nil || !reflect.DeepEqual(again, rack) {
			t.Fatalf("%v\n%s\nreads back as %+v\nnot %+v", err, form, again, rack)
		}
	}
	for written, read := range map[string]string{home: home, "": "elsewhere"} {
		text := rack.Format(written)
		again, err := Parse([]byte(text), read, models)
		same(text, again, err)
	}
	text, err := json.Marshal(rack.Document())
	if err != nil {
		t.Fatal(err)
	}
	again, err := FromDocument(documentOf(t, string(text)), "elsewhere", models)
	same(string(text), again, err)
}

func anyValue(t *rapid.T, param devices.Param) any {
	number := rapid.Map(rapid.IntRange(0, max(0, param.Max-param.Min)/max(1, param.Step)),
		func(n int) int { return param.Min + n*max(1, param.Step) })
	switch param.Kind {
	case devices.SwitchKind:
		return rapid.Bool().Draw(t, param.Name)
	case devices.ChoiceKind:
		return rapid.SampledFrom(param.Choices).Draw(t, param.Name)
	case devices.TextKind:
		return rapid.StringN(0, param.Max, -1).Draw(t, param.Name)
	case devices.NumbersKind:
		return rapid.SliceOfN(number, 0, 5).Draw(t, param.Name)
	case devices.TableKind:
		return rapid.MapOf(rapid.SampledFrom(param.Choices), number).Draw(t, param.Name)
	default:
		return number.Draw(t, param.Name)
	}
}

func addSome(t *rapid.T, table map[string]any, params ...devices.Param) map[string]any {
	for _, param := range params {
		if rapid.Bool().Draw(t, "given") {
			table[param.Name] = anyValue(t, param)
		}
	}
	return table
}

func anyPort(t *rapid.T, connector *devices.Connector, mode devices.Mode, n int) map[string]any {
	protocol := rapid.SampledFrom(protocolsIn(connector, mode)).Draw(t, "protocol")
	form := rapid.SampledFrom([]string{"pty:%d", "pty:../é \"%d", "serial:./%d", "serial:COM%d", "tcp:[::1]:%d", "cable:%d"})
	attach := fmt.Sprintf(form.Draw(t, "attach"), n)
	port := map[string]any{"connector": connector.Name, "protocol": protocol.Name, "attach": attach}
	if addresses := connector.AddressIn(protocol); addresses != nil {
		port["address"] = anyValue(t, *addresses)
	}
	if mode == devices.Tap {
		port["direction"] = rapid.SampledFrom([]string{"", "to-unit", "from-unit"}).Draw(t, "direction")
	}
	port["baud"] = anyValue(t, *baudParam(protocol))
	return addSome(t, port, protocol.SettingsIn(mode)...)
}

func anyDocument(t *rapid.T, models []*devices.Model) Document {
	character := rapid.RuneFrom([]rune(`"'\# é`), unicode.L, unicode.M, unicode.S, unicode.Z, unicode.Cf)
	name := rapid.StringOfN(character, 0, 20, -1)
	var all []any
	for i := range rapid.IntRange(0, 4).Draw(t, "devices") {
		model := rapid.SampledFrom(models).Draw(t, "model")
		mode := rapid.SampledFrom(allModes).Draw(t, "mode")
		if model.Modes[mode] == nil {
			mode = devices.Emulate
		}
		var ports []any
		for j, connector := range connectorsIn(model, mode) {
			if rapid.Bool().Draw(t, "listed") {
				ports = append(ports, anyPort(t, model.Connector(connector), mode, 1+10*i+j))
			}
		}
		all = append(all, addSome(t, map[string]any{
			"id": fmt.Sprint("d", i), "name": name.Draw(t, "name"), "model": model.Name, "mode": string(mode), "port": ports,
		}, model.Settings...))
	}
	standard := rapid.SampledFrom([]string{"ntsc", "pal"}).Draw(t, "standard")
	return Document{
		"id": "r", "name": name.Draw(t, "name"), "standard": standard, "device": all,
		"drop_frame": standard == "ntsc" && rapid.Bool().Draw(t, "drop"),
	}
}

func TestARoundTripLosesNothing(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	for _, models := range [][]*devices.Model{testModels, catalog.Models()} {
		rapid.Check(t, func(t *rapid.T) {
			rack, err := FromDocument(anyDocument(t, models), home, models)
			if err != nil {
				t.Skip(err) // settings that are wrong together; rapid fails if this is usual
			}
			wantRoundTrips(t, rack, models)
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	for _, test := range faults {
		if len(test.file) < 1000 {
			f.Add([]byte(test.text()))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rack, err := Parse(data, home, testModels)
		if err == nil {
			wantRoundTrips(t, rack, testModels)
			return
		}
		fault, ok := errors.AsType[*Fault](err)
		whole := ok && fault.Line > 0 && fault.Cause != "" && fault.Remedy != ""
		if !whole || strings.ContainsFunc(err.Error(), unicode.IsControl) {
			t.Fatalf("%q is not a whole fault on one line", err)
		}
	})
}

func TestEveryModelOfTheCatalogCanBeWritten(t *testing.T) {
	for _, model := range catalog.Models() {
		for mode := range model.Modes {
			document := Document{"id": "r", "device": []any{map[string]any{"id": "d", "model": model.Name, "mode": string(mode)}}}
			rack, err := FromDocument(document, home, catalog.Models())
			if err != nil {
				t.Fatalf("%s in %s mode: %v", model.Name, mode, err)
			}
			wantRoundTrips(t, rack, catalog.Models())
		}
		for ours, theirs := range map[*[]string][]string{&deviceKeys: modelSettings(model), &portKeys: portSettings(model)} {
			for _, key := range theirs {
				if hasWord(*ours, key) || !bareKey.MatchString(key) {
					t.Errorf("%s has a setting %q, which cannot be a key", model.Name, key)
				}
			}
		}
	}
}

func TestTheManualsExamplesAreSound(t *testing.T) {
	page, err := os.ReadFile("../../../docs/rack-file.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile("(?s)```toml(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) == 0 {
		t.Fatal("the page has no examples")
	}
	for _, example := range examples {
		if _, err := Parse(example[1], home, catalog.Models()); err != nil {
			t.Errorf("%v\n%s", err, example[1])
		}
	}
}
