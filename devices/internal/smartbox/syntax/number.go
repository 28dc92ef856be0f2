package syntax

import (
	"fmt"
	"strconv"
	"strings"
)

// Number is a number of the language, in hundredths. Two places are what the
// clock needs, and keep all arithmetic exact.
type Number int64

// One is 1, which is also ON and true. MaxNumber is 9,999,999.99.
const (
	One       Number = 100
	MaxNumber Number = 999_999_999
)

// Whole returns n as a Number.
func Whole(n int) Number { return Number(n) * One }

// Truth returns 1 or 0.
func Truth(yes bool) Number {
	if yes {
		return One
	}
	return 0
}

// ParseNumber reads a decimal number such as 12, -3 or 0.25.
func ParseNumber(text string) (Number, error) {
	digits, negative := strings.CutPrefix(text, "-")
	whole, places, _ := strings.Cut(digits, ".")
	if whole+places == "" || strings.Trim(whole+places, "0123456789") != "" {
		return 0, fmt.Errorf("%.20q is not a number", text)
	}
	if places = strings.TrimRight(places, "0"); len(places) > 2 {
		return 0, fmt.Errorf("%.20s has more than two decimal places", text)
	}
	n, err := strconv.ParseInt(whole+(places + "00")[:2], 10, 64)
	if err != nil || Number(n) > MaxNumber {
		return 0, fmt.Errorf("%.20s is too big", text)
	}
	if negative {
		n = -n
	}
	return Number(n), nil
}

// String writes the number with no more places than it needs.
func (n Number) String() string {
	if n < 0 {
		return "-" + (-n).String()
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%02d", n/One, n%One), "0"), ".")
}

// Value is a number or a text.
type Value struct {
	Number Number `json:"number,omitempty"`
	Text   string `json:"text,omitempty"`
	IsText bool   `json:"is_text,omitempty"`
}

// TextValue returns text as a Value.
func TextValue(text string) Value { return Value{Text: text, IsText: true} }

// String returns what PRINT shows.
func (v Value) String() string {
	if v.IsText {
		return v.Text
	}
	return v.Number.String()
}
