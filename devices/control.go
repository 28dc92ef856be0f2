package devices

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// The kinds of control that are not a kind of value.
const (
	KeyKind  Kind = "key"  // pressed and released
	DataKind Kind = "data" // set to any JSON that its device understands
)

// Action is what a person does to a control.
type Action string

// The actions.
const (
	Press Action = ""     // down, then up
	Down  Action = "down" // a key goes down, and stays there
	Up    Action = "up"
	Set   Action = "set" // a control is given a value
)

// ErrBadInput marks an action or a value that does not fit its control. Any
// other error from a control is the unit's refusal, in words for the person at
// the panel.
var ErrBadInput = errors.New("bad input")

// Control is one thing on a panel that a person can work. Make it with [Key],
// [HeldKey], [Number], [Switch], [Choice], [Text] or [Data].
type Control struct {
	Param

	down func() error
	up   func()
	set  func(json.RawMessage) error
}

// Key is a control that acts when it goes down.
func Key(name, help string, press func() error) Control {
	return Control{Param: Param{Name: name, Help: help, Kind: KeyKind}, down: press}
}

// HeldKey is a key that also acts when it comes up. It may be released without
// having gone down.
func HeldKey(name, help string, down func() error, up func()) Control {
	key := Key(name, help, down)
	key.up = up
	return key
}

// Number is a control that is set to a whole number from low to high.
func Number(name, help string, low, high int, set func(int) error) Control {
	return valued(Param{Name: name, Help: help, Kind: NumberKind, Min: low, Max: high}, set)
}

// Switch is a control that is set on or off. Pressing it turns it over.
func Switch(name, help string, get func() bool, set func(bool) error) Control {
	control := valued(Param{Name: name, Help: help, Kind: SwitchKind}, set)
	control.down = func() error { return set(!get()) }
	return control
}

// Choice is a control that is set to one of a few words.
func Choice(name, help string, choices []string, set func(string) error) Control {
	return valued(Param{Name: name, Help: help, Kind: ChoiceKind, Choices: choices}, set)
}

// Text is a control that is set to text of at most limit characters.
func Text(name, help string, limit int, set func(string) error) Control {
	return valued(Param{Name: name, Help: help, Kind: TextKind, Max: limit}, set)
}

// Data is a control that is set to JSON of the shape of T, with no unknown keys.
// The device checks the ranges, and uses [BadInput] for what is outside them.
func Data[T any](name, help string, set func(T) error) Control {
	return Control{
		Param: Param{Name: name, Help: help, Kind: DataKind},
		set: func(raw json.RawMessage) error {
			var value T
			decoder := json.NewDecoder(bytes.NewReader(raw))
			decoder.DisallowUnknownFields()
			if err := decoder.Decode(&value); err != nil {
				return BadInput("%s: %v", name, err)
			}
			return set(value)
		},
	}
}

func valued[T any](param Param, set func(T) error) Control {
	return Control{Param: param, set: func(raw json.RawMessage) error {
		var given any
		if err := json.Unmarshal(raw, &given); err != nil {
			return BadInput("%s: %v", param.Name, err)
		}
		checked, err := param.Check(given)
		if err != nil {
			return BadInput("%s: %v", param.Name, err)
		}
		value, _ := checked.(T)
		return set(value)
	}}
}

// SpringsBack returns a copy of a control with a value that calls release when
// it is let go, as a joystick or a shuttle wheel does. A browser that goes away
// lets go of it.
func (c Control) SpringsBack(release func()) Control {
	c.up = release
	return c
}

// Holds reports whether the control has something to do when it is let go.
func (c *Control) Holds() bool { return c.up != nil }

// Work does one action to the control. Value is used by [Set] alone.
func (c *Control) Work(action Action, value json.RawMessage) error {
	switch action {
	case Press, Down:
		if c.down == nil {
			return BadInput(`%s is not a key: send {"action": "set", "value": …}`, c.Name)
		}
		err := c.down()
		if err == nil && action == Press && c.up != nil {
			c.up()
		}
		return err
	case Up:
		if c.up != nil {
			c.up()
		}
		return nil
	case Set:
		if c.set == nil {
			return BadInput("%s is a key, and takes no value", c.Name)
		}
		if len(value) == 0 || string(value) == "null" {
			return BadInput("%s needs a value", c.Name)
		}
		return c.set(value)
	default:
		return BadInput("the action must be down, up or set, not %.20q", string(action))
	}
}

// BadInput returns an error that matches [ErrBadInput] and reads as formatted.
func BadInput(format string, args ...any) error {
	return badInputError(fmt.Sprintf(format, args...))
}

type badInputError string

func (e badInputError) Error() string { return string(e) }
func (badInputError) Unwrap() error   { return ErrBadInput }
