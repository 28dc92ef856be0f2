package linc

import (
	"fmt"
	"math"
	"strings"

	"fieldrack/devices"
)

type values = devices.Values

type builder = func(*devices.PortConfig, values) ([]devices.Symbol, error)

// offer lets a command name any slave, as a master's port has no address to go by.
func offer(name string, direction devices.Direction, params []devices.Param, build builder) devices.Command {
	slave := number("slave", "The slave's address; -1 takes this port's, which is 0 at a master.", -1, Addresses-1, -1)
	return devices.Command{Name: name, Direction: direction, Params: append(params, slave), Build: build}
}

func addressee(port *devices.PortConfig, v values) int {
	if address := v.Int("slave"); address >= 0 {
		return address
	}
	return port.Address
}

func masterOffers() []devices.Command {
	speed := number("speed", "1000 is play, and 0 stops.", math.MinInt16, math.MaxInt16, Play)
	register := number("register", "The master's register.", 0, 0xFF, 1)
	key := number("key", "The key number: softkey 0 is 83.", 0, 0xFF, int(firstSoftkey))
	x, y, z := delta("x"), delta("y"), delta("z")
	return []devices.Command{
		offer("Poll", devices.ToUnit, nil, func(port *devices.PortConfig, v values) ([]devices.Symbol, error) {
			return []devices.Symbol{Clock(0), Poll(addressee(port, v)), ETX()}, nil
		}),
		order("Request status", RequestStatus),
		order("Request softkeys", RequestKeys),
		order("Set offset", SeekOffset, number("fields", "Added to each seek with offset.", -MaxOffset, MaxOffset, 0)),
		order("Seek", SeekField, number("fields", "The field to go to.", 0, MaxSeek, 0)),
		order("Seek by", SeekField, number("by", "Fields from here; 0 stops.", -MaxSeek, MaxSeek, 2)),
		order("Seek with offset", SeekWithOfst, number("fields", "The field on the master's timeline.", 0, MaxField, 0),
			toggle("cue", "Says that a run is about to follow.")),
		order("Run", Run, speed),
		order("Run with offset", RunWithOfst, speed),
		order("Learn", Learn, register),
		order("Recall", Recall, register, learnedData()),
		order("Press key", KeyPress, key),
		order("Press key with number", KeyPress, key, number("value", "The digits typed.", -MaxValue, MaxValue, 1),
			number("places", "How many of them follow the point.", 0, 9, 0)),
		order("Release key", KeyRelease, key),
		order("Turn softpot", PotMove, number("softpot", "The softpot.", 0, Softpots-1, 0), x),
		order("Move joystick", JoyMove, x, y, z),
		order("Move trackball", BallMove, x, y),
	}
}

// order offers a command as a whole field of its own. A slave's answer comes at
// the poll after it.
func order(name string, op Op, params ...devices.Param) devices.Command {
	build := func(port *devices.PortConfig, v values) ([]devices.Symbol, error) {
		_, typed := v["value"]
		_, relative := v["by"]
		command := Command{
			Op: op, Key: Key(v.Int("key")), Entry: Entry{Typed: typed, Value: v.Int("value"), Places: v.Int("places")},
			Fields: v.Int("fields") + v.Int("by"), Relative: relative, Cue: v.Bool("cue"), Speed: v.Int("speed"),
			Pot: v.Int("softpot"), X: v.Int("x"), Y: v.Int("y"), Z: v.Int("z"),
			Register: v.Int("register"), Data: v.Int("data"),
		}
		return append(command.Append([]devices.Symbol{Clock(0), Poll(addressee(port, v))}), ETX()), nil
	}
	return offer(name, devices.ToUnit, params, build)
}

func slaveOffers() []devices.Command {
	legend := func(op ReplyOp) replyBuilder {
		return func(dst []devices.Symbol, address int, v values) []devices.Symbol {
			return AppendLegend(dst, op, address, v.Text("text"))
		}
	}
	return []devices.Command{
		answer("Status", buildStatus, identity(), number("location", "In fields.", 0, math.MaxUint16, 0),
			number("direction", "1 forward, -1 reverse, 0 stopped.", -1, 1, 0)),
		answer("Status, not field-based", buildStatus, identity()),
		answer("Learned data", func(dst []devices.Symbol, address int, v values) []devices.Symbol {
			return AppendPeriphData(dst, address, v.Int("data"))
		}, learnedData()),
		answer("Softkey", buildSoftkey, number("softkey", "The softkey.", 0, Softkeys-1, 0),
			text("The legend; none erases it.", SoftkeyWidth), toggle("inverse", "Dark letters on a lit ground.")),
		answer("Text", buildText, number("row", "0 to 10 on the left, 64 to 74 on the right.", 0, Row(1, Rows-1), 0),
			number("column", "The first column.", 0, Columns-1, 0), text("What to write.", Columns)),
		answer("Joystick legend", legend(JoyLegend), text("The legend; none gives the joystick up.", LegendLength)),
		answer("Trackball legend", legend(BallLegend), text("The legend; none gives the trackball up.", LegendLength)),
	}
}

type replyBuilder func(dst []devices.Symbol, address int, v values) []devices.Symbol

func answer(name string, reply replyBuilder, params ...devices.Param) devices.Command {
	build := func(port *devices.PortConfig, v values) ([]devices.Symbol, error) {
		if strings.ContainsFunc(v.Text("text"), func(r rune) bool { return r < ' ' || r > '~' }) {
			return nil, fmt.Errorf("the displays show only ASCII, which %q is not", v.Text("text"))
		}
		packet := reply([]devices.Symbol{0}, addressee(port, v), v)
		packet[0] = devices.Symbol(len(packet) - 1)
		return packet, nil
	}
	return offer(name, devices.FromUnit, params, build)
}

func buildStatus(dst []devices.Symbol, _ int, v values) []devices.Symbol {
	_, fieldBased := v["location"]
	return Status{
		Identity: byte(v.Int(IdentitySetting)), FieldBased: fieldBased,
		Location: v.Int("location"), Direction: v.Int("direction"),
	}.Append(dst)
}

func buildSoftkey(dst []devices.Symbol, address int, v values) []devices.Symbol {
	key := Softkey{Text: v.Text("text"), Inverse: v.Bool("inverse")}
	return key.Append(AppendKeysHeader(dst, address, key.Size()), v.Int("softkey"))
}

func buildText(dst []devices.Symbol, address int, v values) []devices.Symbol {
	dst, _ = AppendText(dst, MaxPacket-1, address, v.Int("column"), v.Int("row"), v.Text("text"))
	return dst
}

func delta(name string) devices.Param {
	return number(name, "How far, either way.", -MaxDelta, MaxDelta, 0)
}

func learnedData() devices.Param {
	p := number("data", "The slave's 16 bits; a DVEOUS gives its effect number plus 2.", 1, math.MaxUint16, 3)
	p.Hex = true
	return p
}

func toggle(name, help string) devices.Param {
	return devices.Param{Name: name, Help: help, Kind: devices.SwitchKind, Default: false}
}

func text(help string, limit int) devices.Param {
	return devices.Param{Name: "text", Help: help, Kind: devices.TextKind, Max: limit, Default: "HELLO"}
}
