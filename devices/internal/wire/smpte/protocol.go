package smpte

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fieldrack/devices"
	"fieldrack/devices/internal/wire/esbus"
	"fieldrack/devices/timecode"
)

// Protocol describes the protocol to the rack.
var Protocol = &devices.Protocol{
	Name:       "smpte",
	Title:      "SMPTE (Ampex VPR-3)",
	Line:       esbus.Line,
	Address:    esbus.AddressParam,
	Settings:   esbus.Settings,
	NeedsBreak: true,
	NewMonitor: func(port *devices.PortConfig) devices.Monitor { return esbus.NewMonitor(port, new(describer).describe) },
	Commands:   slices.Concat(offers(), esbus.Commands),
	Seal:       esbus.Seal,
}

// describer remembers the queries whose one-byte replies would mean nothing alone.
type describer struct {
	asked []Op
}

func (d *describer) describe(direction devices.Direction, message []byte) (words string, routine bool) {
	if direction == devices.FromUnit {
		return d.reply(message), true
	}
	commands, err := Parse(nil, message)
	if err != nil {
		return "Not understood: " + err.Error(), false
	}
	for _, c := range commands {
		if c.Op.IsQuery() && c.Op.hasSubCode() && len(d.asked) < esbus.MaxWaiting {
			d.asked = append(d.asked, c.Op)
		}
	}
	return Block(commands).String(), Block(commands).OnlyAsks()
}

func (d *describer) reply(message []byte) string {
	if status, ok := ParseStatus(message); ok {
		return status.String()
	}
	if identity, ok := ParseIdentity(message); ok {
		return identity.String()
	}
	if len(message) != 1 || len(d.asked) == 0 {
		return fmt.Sprintf("Reply % X", message)
	}
	op := d.asked[0]
	d.asked = slices.Delete(d.asked, 0, 1)
	return fmt.Sprintf("Reply for %s: %02X", strings.TrimPrefix(vocabulary[op].name, "Read "), message[0])
}

// builder makes a command from what was filled in.
type builder func(devices.Values) (Command, error)

func offers() []devices.Command {
	var commands []devices.Command
	for _, op := range []Op{Status, Xstatus, Play, Stop, Cue, FrameForward, FrameReverse, FieldForward, FieldReverse} {
		commands = append(commands, fixed(op))
	}
	magnitude := number("magnitude", "The speed, on this command's scale.", math.MinInt16, math.MaxInt16)
	for _, op := range []Op{VarPlay, Shuttle, TSO, ModeSpeed, EffectSpeed} {
		commands = append(commands, offer(op, func(v devices.Values) (Command, error) {
			return NewSpeed(op, v.Int("magnitude")), nil
		}, magnitude))
	}
	for _, op := range []Op{Search, Goto, Sync, Preroll, Trun} {
		commands = append(commands, offer(op, func(v devices.Values) (Command, error) {
			code, err := anyRate.Parse(v.Text("time"))
			return NewTimed(op, code), err
		}, devices.Param{Name: "time", Help: "A time code.", Kind: devices.TextKind, Max: 11, Default: "00:00:01:00"}))
	}
	return append(commands,
		counted(Slew, number("frames", "Frames to move by.", math.MinInt8, math.MaxInt8)),
		counted(ChangeEffect, number("effect", "The register.", 0, LastEffect)),
		offer(Console, func(v devices.Values) (Command, error) {
			return New(Console, byte(KeyRun)+byte(slices.Index(keyNames, v.Text("key"))), 1), nil
		}, devices.Param{Name: "key", Help: "The key.", Kind: devices.ChoiceKind, Choices: keyNames, Default: keyNames[0]}),
		offer(SetParam, func(v devices.Values) (Command, error) {
			return Setting{Param(v.Int("parameter")), v.Int("value")}.Command(), nil
		}, number("parameter", "Its number.", 0, math.MaxInt32), number("value", "Its value.", math.MinInt32, math.MaxInt32)),
		fixed(Tcue), fixed(Tstop), fixed(Tclear),
	)
}

var anyRate = timecode.Rate{FPS: ntscFPS}

func number(name, help string, low, high int) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.NumberKind, Min: low, Max: high, Default: 1}
}

func fixed(op Op) devices.Command {
	return offer(op, func(devices.Values) (Command, error) { return New(op), nil })
}

func counted(op Op, param devices.Param) devices.Command {
	return offer(op, func(v devices.Values) (Command, error) { return New(op, byte(v.Int(param.Name))), nil }, param)
}

// offer adds a time to fill in to each command that can be deferred.
func offer(op Op, build builder, params ...devices.Param) devices.Command {
	if op.hasSubCode() {
		params = append(params, devices.Param{
			Name: "defer", Help: "A time on the timeline to wait for, or nothing.", Kind: devices.TextKind, Max: 11, Default: "",
		})
	}
	return devices.Command{
		Name: vocabulary[op].name, Direction: devices.ToUnit, Params: params,
		Build: func(port *devices.PortConfig, values devices.Values) ([]devices.Symbol, error) {
			c, err := build(values)
			if at := values.Text("defer"); err == nil && at != "" {
				var code timecode.Code
				code, err = anyRate.Parse(at)
				c.Deferred, c.At = true, NewTime(code)
			}
			if err != nil {
				return nil, err
			}
			return esbus.Addressed(port, c.Append(nil)), nil
		},
	}
}
