package smpte

import (
	"cmp"
	"fmt"

	"fieldrack/devices/timecode"
)

// A reply holds its data and nothing else, so only its length tells what it is:
//
//	Status    hh mm ss ff  flags  mode
//	Xstatus   machine type  id, high byte first  00
//	the rest  one byte
const (
	statusSize  = 6
	xstatusSize = 4

	ntscFlag        = 0x01
	dropFrameFlag   = 0x02
	unavailableFlag = 0x40
)

// Mode is what a transport is doing.
type Mode byte

// The modes.
const (
	Stopped Mode = iota
	Stopping
	Playing
	Overriding
	Shuttling
	FastForwarding
	Rewinding
	Syncing
	SourceSyncing
)

// The modes of a cue and of a search.
const (
	Cueing Mode = iota + 0x0C
	Cued
	Searching
	SearchComplete
)

var modeNames = map[Mode]string{
	Stopped: "stopped", Stopping: "stopping", Playing: "play", Overriding: "tape speed override", Shuttling: "shuttle",
	FastForwarding: "fast forward", Rewinding: "rewind", Syncing: "syncing", SourceSyncing: "source sync",
	Cueing: "cueing", Cued: "cued", Searching: "searching", SearchComplete: "search complete",
}

func (m Mode) String() string { return cmp.Or(modeNames[m], fmt.Sprintf("mode %02X", byte(m))) }

// StatusReply answers Status.
type StatusReply struct {
	Time        Time
	Rate        timecode.Rate
	Unavailable bool // the time is not to be believed
	Mode        Mode
}

const ntscFPS, palFPS = 30, 25

// Append appends the reply's bytes to dst.
func (r StatusReply) Append(dst []byte) []byte {
	var flags byte
	if r.Rate.FPS == ntscFPS {
		flags |= ntscFlag
	}
	if r.Rate.Drop {
		flags |= dropFrameFlag
	}
	if r.Unavailable {
		flags |= unavailableFlag
	}
	return append(append(dst, r.Time[:]...), flags, byte(r.Mode))
}

// ParseStatus reads a reply, if it has the length of a [StatusReply].
func ParseStatus(reply []byte) (r StatusReply, ok bool) {
	if len(reply) != statusSize {
		return r, false
	}
	flags := reply[timeSize]
	r = StatusReply{Time: Time(reply), Unavailable: flags&unavailableFlag != 0, Mode: Mode(reply[timeSize+1])}
	r.Rate = timecode.Rate{FPS: palFPS}
	if flags&ntscFlag != 0 {
		r.Rate = timecode.Rate{FPS: ntscFPS, Drop: flags&dropFrameFlag != 0}
	}
	return r, true
}

func (r StatusReply) String() string {
	standard := "PAL"
	switch {
	case r.Unavailable:
		return fmt.Sprintf("Status: %s, time not available", r.Mode)
	case r.Rate.Drop:
		standard = "NTSC drop frame"
	case r.Rate.FPS == ntscFPS:
		standard = "NTSC"
	}
	return fmt.Sprintf("Status: %s at %s, %s", r.Mode, r.Time, standard)
}

// Identity answers Xstatus.
type Identity struct {
	Type byte
	ID   uint16
}

// DVEOUS is the identity of a DVEOUS, which borrows that of the A57.
var DVEOUS = Identity{Type: 0x03, ID: 0x0036}

// Append appends the reply's bytes to dst.
func (id Identity) Append(dst []byte) []byte {
	return append(dst, id.Type, byte(id.ID>>8), byte(id.ID), 0)
}

// ParseIdentity reads a reply, if it has the length of an [Identity].
func ParseIdentity(reply []byte) (id Identity, ok bool) {
	if len(reply) != xstatusSize {
		return id, false
	}
	return Identity{Type: reply[0], ID: uint16(reply[1])<<8 | uint16(reply[2])}, true
}

func (id Identity) String() string { return fmt.Sprintf("Machine type %02X, id %04X", id.Type, id.ID) }

// Reading returns a DVEOUS's one-byte answer to any other query.
func Reading(op Op, rate timecode.Rate) byte {
	const on, videoOnly, pal = 0x01, 0x01, 0xFF
	switch {
	case op == ReadReady:
		return on
	case op == ReadEnable:
		return videoOnly
	case op == ReadStandard && rate.FPS == palFPS:
		return pal
	default:
		return 0
	}
}
