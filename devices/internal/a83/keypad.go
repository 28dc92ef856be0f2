package a83

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fieldrack/devices/internal/wire/linc"
)

// maxDigits is as many as the largest number has.
const maxDigits = 9

var errNothingTyped = errors.New("type a number on the keypad first")

// keypad is the number being typed, as it is shown: "-1.25".
type keypad string

func (k keypad) digits() string {
	return strings.Replace(strings.TrimPrefix(string(k), "-"), ".", "", 1)
}

func (k keypad) entry() linc.Entry {
	value, err := strconv.Atoi(k.digits())
	if err != nil {
		return linc.Entry{} // nothing, or only a sign or a point
	}
	if k[0] == '-' {
		value = -value
	}
	_, decimals, _ := strings.Cut(string(k), ".")
	return linc.Entry{Typed: true, Value: value, Places: len(decimals)}
}

func (k *keypad) digit(n int) error {
	next := *k + keypad(strconv.Itoa(n))
	if value := next.entry().Value; len(next.digits()) > maxDigits || max(value, -value) > linc.MaxValue {
		return fmt.Errorf("the keypad holds %d digits, up to %d", maxDigits, linc.MaxValue)
	}
	*k = next
	return nil
}

func (k *keypad) point() error {
	if strings.Contains(string(*k), ".") {
		return errors.New("the number has a point already")
	}
	*k += "."
	return nil
}

func (k *keypad) sign() error {
	if rest, negative := strings.CutPrefix(string(*k), "-"); negative {
		*k = keypad(rest)
	} else {
		*k = "-" + *k
	}
	return nil
}

func (k *keypad) backspace() error {
	*k = (*k)[:max(len(*k)-1, 0)]
	return nil
}

// withEntry gives what was typed to one of the switcher's own keys, which clears it.
func (s *switcher) withEntry(use func(linc.Entry) error) error {
	entry := s.panel.Keypad.entry()
	if !entry.Typed {
		return errNothingTyped
	}
	s.panel.Keypad = ""
	s.host.Changed() // even if the key is then refused
	return use(entry)
}

func (s *switcher) withWholeNumber(use func(int) error) error {
	return s.withEntry(func(entry linc.Entry) error {
		if entry.Places > 0 {
			return fmt.Errorf("that takes a whole number, not %g", entry.Float())
		}
		return use(entry.Value)
	})
}

func (s *switcher) withTime(use func(fields int) error) error {
	return s.withEntry(func(entry linc.Entry) error { return use(entry.Fields(s.rate.FPS)) })
}

// withRegister takes the present register if none was typed.
func (s *switcher) withRegister(use func(int) error) error {
	if s.panel.Keypad == "" && s.panel.Register != none {
		return use(s.panel.Register)
	}
	return s.withWholeNumber(use)
}
