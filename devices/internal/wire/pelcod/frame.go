// Package pelcod is Pelco D, the protocol that most camera domes understand.
package pelcod

import (
	"fmt"
	"strings"

	"fieldrack/devices"
)

const (
	// Sync starts every frame. Nothing is escaped, so it can occur inside one too.
	Sync = 0xFF
	// FrameLength is the length of a command.
	FrameLength = 7
	// MaxSpeed is the fastest ordinary pan or tilt. Speed 0 is the slowest, not a stop.
	MaxSpeed = 0x3F
)

// The bits of a motion command, with command 1 in the high byte.
const (
	extended = 1 << iota // set in every command that is not motion
	right
	left
	up
	down
	zoomTele
	zoomWide
	focusFar
	focusNear
	irisOpen
	irisClose
	cameraPower
	scan
	sense = 1 << 15 // turns cameraPower and scan on, not off
)

// The extended commands that are named in code.
const (
	StorePreset = 0x03
	ClearPreset = 0x05
	GoToPreset  = 0x07
	AuxOn       = 0x09
	AuxOff      = 0x0B

	identify         = 0x45
	askPan           = 0x51
	askTilt          = 0x53
	askZoom          = 0x55
	askMagnification = 0x61
)

// Frame is a command, or the reply to a query. On the wire it is
//
//	FF  address  command 1  command 2  data 1  data 2  sum of the middle five
type Frame struct {
	Address byte
	Command uint16 // command 1 in the high byte
	Data    uint16 // data 1 in the high byte; for motion, the pan and the tilt speed
}

// Move returns a motion command. Pan is to the right, tilt up and zoom in, and
// an axis at 0 stops.
func Move(address, pan, tilt, zoom int) Frame {
	return Frame{
		Address: byte(address),
		Command: either(pan, right, left) | either(tilt, up, down) | either(zoom, zoomTele, zoomWide),
		Data:    speed(pan)<<8 | speed(tilt),
	}
}

func either(n int, positive, negative uint16) uint16 {
	switch {
	case n > 0:
		return positive
	case n < 0:
		return negative
	default:
		return 0
	}
}

func speed(n int) uint16 { return uint16(min(max(n, -n), MaxSpeed)) }

// Extended returns an extended command with one value.
func Extended(address int, command uint16, value int) Frame {
	return Frame{Address: byte(address), Command: command, Data: uint16(value)}
}

// IsMotion reports whether the frame is a motion command, a stop included.
func (f Frame) IsMotion() bool { return f.Command&extended == 0 }

func (f Frame) isQuery() bool {
	return f.Command == askPan || f.Command == askTilt || f.Command == askZoom || f.Command == askMagnification
}

// Append appends the frame to dst as it goes on the wire.
func (f Frame) Append(dst []devices.Symbol) []devices.Symbol {
	start := len(dst)
	dst = devices.AppendBytes(dst, Sync, f.Address, byte(f.Command>>8), byte(f.Command), byte(f.Data>>8), byte(f.Data))
	return append(dst, devices.Symbol(sum(dst[start+1:])))
}

func sum(symbols []devices.Symbol) (total byte) {
	for _, s := range symbols {
		total += s.Byte()
	}
	return total
}

// extendedWords describes the extended commands. A verb stands for the data.
var extendedWords = map[byte]string{
	StorePreset: "store preset %d", ClearPreset: "clear preset %d", GoToPreset: "go to preset %d",
	AuxOn: "auxiliary %d on", AuxOff: "auxiliary %d off", 0x0F: "reset",
	0x11: "start of zone %d", 0x13: "end of zone %d", 0x15: "write column and character %04X",
	0x17: "clear the screen", 0x19: "acknowledge alarm %d", 0x1B: "zone scan on", 0x1D: "zone scan off",
	0x1F: "record pattern %d", 0x21: "stop recording pattern %d", 0x23: "run pattern %d",
	0x25: "zoom speed %d", 0x27: "focus speed %d", 0x29: "camera defaults",
	0x2B: "automatic focus %d", 0x2D: "automatic iris %d", 0x2F: "automatic gain %d",
	0x31: "backlight compensation %d", 0x33: "automatic white balance %d", 0x35: "phase delay mode",
	0x37: "shutter speed %d", 0x39: "line lock phase %d", 0x3B: "red-blue balance %d",
	0x3D: "magenta-green balance %d", 0x3F: "gain %d", 0x41: "iris level %d", 0x43: "iris peak %d",
	identify: "identify", 0x49: "take this pan as zero",
	0x4B: "go to pan %d/100°", 0x4D: "go to tilt %d/100°", 0x4F: "go to zoom %d",
	askPan: "ask for pan", askTilt: "ask for tilt", askZoom: "ask for zoom",
	0x59: "pan is %d/100°", 0x5B: "tilt is %d/100°", 0x5D: "zoom is %d",
	0x5F: "set magnification %d/100", askMagnification: "ask for magnification", 0x63: "magnification is %d/100",
}

// String puts the frame into words: "Dome 1: right at 32".
func (f Frame) String() string {
	words, known := extendedWords[byte(f.Command)]
	switch {
	case f.IsMotion():
		words = f.motionWords()
	case !known:
		words = fmt.Sprintf("extended command %02X with data %04X", byte(f.Command), f.Data)
	case strings.Contains(words, "%"):
		words = fmt.Sprintf(words, f.Data)
	}
	return fmt.Sprintf("Dome %d: %s", f.Address, words)
}

func (f Frame) motionWords() string {
	pan, tilt := fmt.Sprintf(" at %d", f.Data>>8), fmt.Sprintf(" at %d", byte(f.Data))
	power, scanning := "camera off", "manual scan"
	if f.Command&sense != 0 {
		power, scanning = "camera on", "automatic scan"
	}
	var parts []string
	for _, part := range []struct {
		bit   uint16
		words string
	}{
		{right, "right" + pan}, {left, "left" + pan}, {up, "up" + tilt}, {down, "down" + tilt},
		{zoomTele, "zoom in"}, {zoomWide, "zoom out"}, {focusFar, "focus far"}, {focusNear, "focus near"},
		{irisOpen, "open the iris"}, {irisClose, "close the iris"}, {cameraPower, power}, {scan, scanning},
	} {
		if f.Command&part.bit != 0 {
			parts = append(parts, part.words)
		}
	}
	if parts == nil {
		return "stop"
	}
	return strings.Join(parts, ", ")
}
