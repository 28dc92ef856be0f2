package devices

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Kind is the type of a [Param].
type Kind string

// The kinds of value, each with the Go type that holds it.
const (
	NumberKind  Kind = "number"  // int, from Min to Max
	SwitchKind  Kind = "switch"  // bool
	ChoiceKind  Kind = "choice"  // string, one of Choices
	TextKind    Kind = "text"    // string of at most Max characters
	NumbersKind Kind = "numbers" // []int, at most MaxNumbers, each from Min to Max
	TableKind   Kind = "table"   // map[string]int, keyed by Choices, each from Min to Max
)

// MaxNumbers is the length of the longest list of [NumbersKind].
const MaxNumbers = 256

// Param describes a value that a person gives: a key in a rack file, a field in
// the send box, or the setting of a control.
type Param struct {
	Name    string   `json:"name,omitempty"`
	Help    string   `json:"help,omitempty"` // one sentence
	Kind    Kind     `json:"kind"`
	Min     int      `json:"min,omitempty"`
	Max     int      `json:"max,omitempty"`
	Step    int      `json:"step,omitempty"`   // if set, numbers are Min plus a multiple of it
	Bits    int      `json:"bits,omitempty"`   // if set, numbers have all of these bits set
	Except  []int    `json:"except,omitempty"` // numbers in the range that are reserved
	Hex     bool     `json:"hex,omitempty"`    // numbers are usually written in hex
	Choices []string `json:"choices,omitempty"`
	Default any      `json:"default,omitempty"`
}

// Check takes a value decoded from JSON or TOML and returns it in the Go type
// of the kind. It forgives a number in quotes, and the case of a choice.
func (p *Param) Check(value any) (any, error) {
	switch p.Kind {
	case NumberKind:
		return p.number(value)
	case SwitchKind:
		if on, ok := value.(bool); ok {
			return on, nil
		}
		return nil, fmt.Errorf("want true or false, got %s", show(value))
	case ChoiceKind:
		return p.choice(value)
	case TextKind:
		return p.text(value)
	case NumbersKind:
		return p.numbers(value)
	case TableKind:
		return p.table(value)
	default:
		return nil, fmt.Errorf("a %s takes no value", p.Kind)
	}
}

// Format writes a number as people usually do for this parameter.
func (p *Param) Format(n int) string {
	if p.Hex && n >= 0 {
		return fmt.Sprintf("0x%02X", n)
	}
	return strconv.Itoa(n)
}

func (p *Param) number(value any) (int, error) {
	n, whole := wholeNumber(value)
	if !whole || n < int64(p.Min) || n > int64(p.Max) {
		return 0, fmt.Errorf("want a whole number from %s to %s, got %s", p.Format(p.Min), p.Format(p.Max), show(value))
	}
	if p.Step > 1 && (int(n)-p.Min)%p.Step != 0 {
		return 0, fmt.Errorf("want %s, %s, %s and so on, got %s",
			p.Format(p.Min), p.Format(p.Min+p.Step), p.Format(p.Min+2*p.Step), p.Format(int(n)))
	}
	if int(n)&p.Bits != p.Bits {
		return 0, fmt.Errorf("want a number with the bits 0x%X set, such as %s, got %s",
			p.Bits, p.Format(int(n)|p.Bits), p.Format(int(n)))
	}
	if slices.Contains(p.Except, int(n)) {
		return 0, fmt.Errorf("%s is reserved: choose another number", p.Format(int(n)))
	}
	return int(n), nil
}

func wholeNumber(value any) (n int64, ok bool) {
	switch v := value.(type) {
	case int:
		return int64(v), true
	case int64:
		return v, true
	case float64:
		return int64(v), v == math.Trunc(v) && math.Abs(v) < 1<<53
	case string:
		digits, base := strings.ToLower(strings.TrimSpace(v)), 10
		if hex, found := strings.CutPrefix(digits, "0x"); found {
			digits, base = hex, 16
		}
		n, err := strconv.ParseInt(digits, base, 64)
		return n, err == nil
	default:
		return 0, false
	}
}

func (p *Param) choice(value any) (string, error) {
	word, isText := value.(string)
	if !isText {
		word = show(value) // switcher = 3000 means "3000"
	}
	for _, choice := range p.Choices {
		if strings.EqualFold(choice, strings.TrimSpace(word)) {
			return choice, nil
		}
	}
	return "", fmt.Errorf("want one of %s, got %s", strings.Join(p.Choices, ", "), show(value))
}

func (p *Param) text(value any) (string, error) {
	text, ok := value.(string)
	if !ok {
		return "", fmt.Errorf("want text in quotes, got %s", show(value))
	}
	if length := utf8.RuneCountInString(text); length > p.Max {
		return "", fmt.Errorf("want at most %d characters, got %d", p.Max, length)
	}
	return text, nil
}

func (p *Param) numbers(value any) ([]int, error) {
	items, ok := generic(value).([]any)
	if !ok || len(items) > MaxNumbers {
		return nil, fmt.Errorf("want a list of at most %d numbers, got %s", MaxNumbers, show(value))
	}
	numbers := make([]int, len(items))
	for i, item := range items {
		var err error
		if numbers[i], err = p.number(item); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return numbers, nil
}

func (p *Param) table(value any) (map[string]int, error) {
	items, ok := generic(value).(map[string]any)
	if !ok {
		return nil, fmt.Errorf("want a table of names and numbers, got %s", show(value))
	}
	table := make(map[string]int, len(items))
	for _, key := range slices.Sorted(maps.Keys(items)) {
		name, err := p.choice(key)
		if err != nil {
			return nil, err
		}
		if table[name], err = p.number(items[key]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return table, nil
}

// generic turns a list or a table that was checked before back into the form
// that a decoder gives, so that checking twice does no harm.
func generic(value any) any {
	switch v := value.(type) {
	case []int:
		items := make([]any, len(v))
		for i, n := range v {
			items[i] = n
		}
		return items
	case map[string]int:
		items := make(map[string]any, len(v))
		for key, n := range v {
			items[key] = n
		}
		return items
	default:
		return value
	}
}

// show quotes a value in an error, briefly.
func show(value any) string {
	if value == nil {
		return "nothing"
	}
	text, err := json.Marshal(value)
	if err != nil {
		text = fmt.Append(nil, value)
	}
	if utf8.RuneCount(text) > 40 {
		return fmt.Sprintf("%.40s…", text)
	}
	return string(text)
}
