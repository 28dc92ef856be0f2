// Package effect holds the DVEOUS's effects: tracks of keyframes, the picture
// that they give at any field, and the file that carries one between units.
//
// An [Effect] is a value. No method changes a track in place, so copies may share
// their tracks, and an old copy is all that undo needs.
package effect

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// The limits of an effect.
const (
	MaxKeyframes = 64    // on each channel
	MaxLength    = 18000 // fields: five minutes of NTSC, six of PAL
)

// Channel is one of the four pictures, each fed by the aux bus of the same name.
// A lower channel lies on top of a higher one.
type Channel int

// The channels, and how many there are.
const (
	Channel1A Channel = iota
	Channel1B
	Channel2A
	Channel2B
	Channels
)

// ChannelNames lists the channels as people write them.
var ChannelNames = [Channels]string{"1A", "1B", "2A", "2B"}

func (c Channel) String() string { return ChannelNames[c] }

// MarshalText implements [encoding.TextMarshaler].
func (c Channel) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (c *Channel) UnmarshalText(text []byte) error {
	i := slices.Index(ChannelNames[:], strings.ToUpper(string(text)))
	if i < 0 {
		return fmt.Errorf("the channels are 1A, 1B, 2A and 2B, not %.20q", text)
	}
	*c = Channel(i)
	return nil
}

// Motion is how a picture travels from a keyframe to the next.
type Motion string

// The motions.
const (
	Linear Motion = "linear" // at a steady speed
	Smooth Motion = "smooth" // on a curve that eases out of rest and into it
)

// Keyframe fixes a channel's pose at one field.
type Keyframe struct {
	Field int `json:"field"`
	Pose
	Motion Motion `json:"motion"`
	// Break stops a run here while the unit's breaks are on.
	Break bool `json:"break"`
}

// Check returns an error for the first thing that is out of range.
func (k Keyframe) Check() error {
	if k.Field < 0 || k.Field > MaxLength {
		return fmt.Errorf("an effect runs from field 0 to %d at most, so it has no field %d", MaxLength, k.Field)
	}
	if k.Motion != Linear && k.Motion != Smooth {
		return fmt.Errorf("motion must be linear or smooth, not %.20q", string(k.Motion))
	}
	return k.Pose.Check()
}

// Effect is a track for each channel. The zero value is the empty effect.
type Effect [Channels]Track

// Length returns the field of the last keyframe.
func (e Effect) Length() int {
	length := 0
	for _, track := range e {
		if len(track) > 0 {
			length = max(length, track[len(track)-1].Field)
		}
	}
	return length
}

// Keyframes counts the keyframes of all channels.
func (e Effect) Keyframes() int {
	count := 0
	for _, track := range e {
		count += len(track)
	}
	return count
}

// Empty reports whether there are no keyframes.
func (e Effect) Empty() bool { return e.Keyframes() == 0 }

// Equal reports whether two effects have the same keyframes.
func (e Effect) Equal(other Effect) bool { return slices.EqualFunc(e[:], other[:], slices.Equal) }

// NextStop returns where a run from a field ends: at the effect's end or start,
// or, if breaks count, at the first break beyond that field on any channel.
func (e Effect) NextStop(from int, reverse, breaks bool) int {
	before, after := 0, e.Length()
	for _, track := range e {
		for _, k := range track {
			switch {
			case !breaks || !k.Break:
			case k.Field < from:
				before = max(before, k.Field)
			case k.Field > from:
				after = min(after, k.Field)
			}
		}
	}
	if reverse {
		return before
	}
	return after
}

// Stretched returns the effect with every keyframe moved in proportion, so that
// the last is at the given field.
func (e Effect) Stretched(length int) (Effect, error) {
	was := e.Length()
	if was == 0 {
		return e, fmt.Errorf("an effect needs a keyframe after its start before it can be %d fields long", length)
	}
	for c, track := range e {
		e[c] = slices.Clone(track)
		for i, k := range track {
			e[c][i].Field = (k.Field*length + was/2) / was
			if i > 0 && e[c][i].Field == e[c][i-1].Field {
				return e, fmt.Errorf("%d fields is too short to keep the keyframes of %s apart", length, Channel(c))
			}
		}
	}
	return e, e.Check()
}

// Check returns an error that names the first keyframe that breaks a limit.
func (e Effect) Check() error {
	for c, track := range e {
		if err := track.Check(); err != nil {
			return fmt.Errorf("channel %s: %w", Channel(c), err)
		}
	}
	return nil
}

// MarshalJSON writes an object with a list of keyframes under each channel's name.
func (e Effect) MarshalJSON() ([]byte, error) {
	tracks := make(map[Channel]Track, Channels)
	for c, track := range e {
		tracks[Channel(c)] = append(Track{}, track...)
	}
	return json.Marshal(tracks)
}

// UnmarshalJSON reads what MarshalJSON writes, and checks it. A channel may be
// left out, and so may any key of a keyframe but its field.
func (e *Effect) UnmarshalJSON(data []byte) error {
	var tracks map[string][]json.RawMessage
	if err := json.Unmarshal(data, &tracks); err != nil {
		return fmt.Errorf(`channels must look like {"1A": [keyframes]}: %w`, explain(err))
	}
	var read Effect
	for _, name := range slices.Sorted(maps.Keys(tracks)) {
		var c Channel
		if err := c.UnmarshalText([]byte(name)); err != nil {
			return err
		}
		if read[c] != nil {
			return fmt.Errorf("channel %s is given twice", c)
		}
		for i, raw := range tracks[name] {
			k, err := parseKeyframe(raw)
			if err != nil {
				return fmt.Errorf("channel %s: keyframe %d: %w", c, i+1, err)
			}
			read[c] = append(read[c], k)
		}
	}
	if err := read.Check(); err != nil {
		return err
	}
	*e = read
	return nil
}
