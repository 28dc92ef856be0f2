package devices_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
)

func TestHexAsPeopleTypeIt(t *testing.T) {
	for text, want := range map[string]string{
		"20 01 21": "20 01 21", "200121": "20 01 21", "0x20,0x01": "20 01", "20h 01H": "20 01", "$20 $1": "20 01",
		`\x20\x01`: "20 01", "[20, 1, 21]": "20 01 21", "20-01:21\r\n": "20 01 21", "0FFh": "FF", "0X2a": "2A",
		"break 82 80": "BREAK 82 80", "*03 0a *0x41": "*03 0A *41", "": "",
	} {
		symbols, err := devices.ParseSymbols(text)
		if got := devices.FormatSymbols(symbols); err != nil || got != want {
			t.Errorf("%q read as %q, %v; want %q", text, got, err, want)
		}
	}
	for text, cause := range map[string]string{
		"20 0G": "not hex", "20121": "odd number", "0x": "not hex", "*": "not hex", "*0102": "more than one", "+1": "not hex",
	} {
		if _, err := devices.ParseSymbols(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v, want %q", text, err, cause)
		}
	}
}

func FuzzParseSymbols(f *testing.F) {
	f.Add("BREAK *03 0x20,21h")
	f.Fuzz(func(t *testing.T, text string) {
		symbols, err := devices.ParseSymbols(text)
		if err != nil {
			return
		}
		again, err := devices.ParseSymbols(devices.FormatSymbols(symbols))
		if err != nil || !slices.Equal(again, symbols) {
			t.Errorf("%v came back as %v, %v", symbols, again, err)
		}
	})
}

func TestFieldsDoNotDrift(t *testing.T) {
	const year = 365 * 24 * 3600
	for _, row := range []struct {
		standard devices.Standard
		field    devices.Field
		due      time.Duration
	}{
		{devices.NTSC, 1, 16683333}, {devices.NTSC, 2, 33366666}, {devices.NTSC, 60000, 1001 * time.Second},
		{devices.NTSC, 60000 * 200000, 1001 * 200000 * time.Second},
		{devices.PAL, 1, 20 * time.Millisecond}, {devices.PAL, 50 * year, year * time.Second},
	} {
		if got := row.standard.Due(row.field); got != row.due {
			t.Errorf("%s field %d is due at %v, want %v", row.standard, row.field, got, row.due)
		}
		if at, before := row.standard.FieldAt(row.due), row.standard.FieldAt(row.due-1); at != row.field || before != at-1 {
			t.Errorf("%s at %v is field %d, and %d just before", row.standard, row.due, at, before)
		}
	}
}

func TestLine(t *testing.T) {
	sony := devices.Line{Baud: 38400, Parity: devices.OddParity}
	if sony.String() != "38400 8O1" || sony.Duration(3) != 859375*time.Nanosecond {
		t.Errorf("%s takes %v for an ACK", sony, sony.Duration(3))
	}
	if plain := (devices.Line{Baud: 9600, Parity: devices.NoParity}); plain.Duration(960) != time.Second {
		t.Errorf("%s takes %v for 960 characters", plain, plain.Duration(960))
	}
}

func TestParamCheck(t *testing.T) {
	address := devices.Param{
		Kind: devices.NumberKind, Min: 0x8280, Max: 0xFFFE, Step: 2, Bits: 0x8080, Except: []int{0x8284}, Hex: true,
	}
	choice := devices.Param{Kind: devices.ChoiceKind, Choices: []string{"manual", "3000"}}
	list := devices.Param{Kind: devices.NumbersKind, Max: 9}
	table := devices.Param{Kind: devices.TableKind, Max: 9, Choices: []string{"ping"}}
	for _, row := range []struct {
		param       devices.Param
		given, want any
		cause       string
	}{
		{param: address, given: int64(0x8282), want: 0x8282},
		{param: address, given: " 0X8280", want: 0x8280},
		{param: address, given: 33408.0, want: 0x8280},
		{param: address, given: 33408.5, cause: "whole number from 0x8280 to 0xFFFE, got 33408.5"},
		{param: address, given: 1e300, cause: "whole number"},
		{param: address, given: 0x8281, cause: "0x8280, 0x8282, 0x8284 and so on"},
		{param: address, given: 0x8300, cause: "such as 0x8380"},
		{param: address, given: 0x8284, cause: "reserved"},
		{param: address, given: nil, cause: "got nothing"},
		{param: choice, given: " Manual", want: "manual"},
		{param: choice, given: int64(3000), want: "3000"},
		{param: choice, given: "auto", cause: `one of manual, 3000, got "auto"`},
		{param: devices.Param{Kind: devices.SwitchKind}, given: "yes", cause: "true or false"},
		{param: devices.Param{Kind: devices.TextKind, Max: 2}, given: "éé", want: "éé"},
		{param: devices.Param{Kind: devices.TextKind, Max: 2}, given: "abc", cause: "at most 2"},
		{param: list, given: []any{1.0, int64(2)}, want: []int{1, 2}},
		{param: list, given: []int{1, 10}, cause: "item 2"},
		{param: table, given: map[string]any{"PING": 3.0}, want: map[string]int{"ping": 3}},
		{param: table, given: map[string]int{"pong": 3}, cause: "one of ping"},
	} {
		got, err := row.param.Check(row.given)
		if row.cause != "" && (err == nil || !strings.Contains(err.Error(), row.cause)) {
			t.Errorf("%v gave the error %v, want %q", row.given, err, row.cause)
		} else if row.cause == "" && !reflect.DeepEqual(got, row.want) {
			t.Errorf("%v gave %#v, %v; want %#v", row.given, got, err, row.want)
		}
	}
}

func TestControls(t *testing.T) {
	var did []string
	note := func(what ...any) { did = append(did, fmt.Sprint(what...)) }
	jog := devices.HeldKey("jog", "", func() error { note("down"); return nil }, func() { note("up") })
	wheel := devices.Number("wheel", "", -5, 5, func(n int) error { note(n); return nil }).
		SpringsBack(func() { note("rest") })
	mute := devices.Switch("mute", "", func() bool { return true }, func(on bool) error { note(on); return nil })
	move := devices.Data("move", "", func(to struct{ X int }) error { note(to.X); return nil })

	for _, row := range []struct {
		control     devices.Control
		action      devices.Action
		value, want string // want is empty for bad input
	}{
		{jog, devices.Press, "", "down up"}, {jog, devices.Down, "", "down"}, {jog, devices.Up, "", "up"},
		{jog, devices.Set, "1", ""}, {jog, "twist", "", ""},
		{wheel, devices.Set, "-5", "-5"}, {wheel, devices.Up, "", "rest"},
		{wheel, devices.Set, "6", ""}, {wheel, devices.Set, "null", ""},
		{wheel, devices.Set, "", ""}, {wheel, devices.Press, "", ""},
		{mute, devices.Press, "", "false"}, {mute, devices.Set, "true", "true"},
		{move, devices.Set, `{"X": 2}`, "2"}, {move, devices.Set, `{"Y": 2}`, ""}, {move, devices.Set, "null", ""},
	} {
		did = nil
		err := row.control.Work(row.action, json.RawMessage(row.value))
		if got := strings.Join(did, " "); got != row.want || errors.Is(err, devices.ErrBadInput) != (row.want == "") {
			t.Errorf("%s %q %s did %q with the error %v, want %q", row.control.Name, row.action, row.value, got, err, row.want)
		}
	}
}

func ExampleParseSymbols() {
	symbols, _ := devices.ParseSymbols("break 0x82,0x80")
	fmt.Println(symbols)
	// Output: [BREAK 82 80]
}
