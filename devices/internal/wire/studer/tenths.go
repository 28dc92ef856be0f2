package studer

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Tenths is a reading of the tape timer, in tenths of a second.
type Tenths int

// Rollover is where the timer's digits run out, on either side of zero: 100 hours.
const Rollover Tenths = 100 * 36000

const (
	timeLength = 7
	minusBit   = 0x80 // of the first digit
)

// radices holds how many values each digit has.
var radices = [timeLength]Tenths{10, 10, 6, 10, 6, 10, 10}

var errDigits = errors.New("a time is seven digits from 00 to 09, with minutes and seconds below 60")

func (t Tenths) digits() (digits [timeLength]byte) {
	rest := max(t, -t)
	for i := timeLength - 1; i >= 0; i-- {
		digits[i], rest = byte(rest%radices[i]), rest/radices[i]
	}
	return digits
}

func (t Tenths) append(dst []byte) []byte {
	digits := t.digits()
	if t < 0 {
		digits[0] |= minusBit
	}
	return append(dst, digits[:]...)
}

func parseDigits(digits []byte) (t Tenths, err error) {
	for i, digit := range digits {
		if i == 0 {
			digit &^= minusBit
		}
		if Tenths(digit) >= radices[i] {
			return 0, errDigits
		}
		t = t*radices[i] + Tenths(digit)
	}
	if digits[0]&minusBit != 0 {
		t = -t
	}
	return t, nil
}

// String gives the form "00:01:02.3", with a leading "-" below zero.
func (t Tenths) String() string {
	sign, d := "", t.digits()
	if t < 0 {
		sign = "-"
	}
	return fmt.Sprintf("%s%d%d:%d%d:%d%d.%d", sign, d[0], d[1], d[2], d[3], d[4], d[5], d[6])
}

var typedTime = regexp.MustCompile(`^([-+]?) ?(\d{1,5}(?::[0-5]?\d){0,2})(?:[.,](\d))?$`)

// ParseTenths reads a time as people type it: "00:01:02.3", "1:02", "-5" or "90".
func ParseTenths(text string) (Tenths, error) {
	parts := typedTime.FindStringSubmatch(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"))
	if parts == nil {
		return 0, fmt.Errorf("%.20q is not a time such as 00:01:02.3, 1:02 or -5", text)
	}
	var seconds int64
	for part := range strings.SplitSeq(parts[2], ":") {
		n, _ := strconv.ParseInt(part, 10, 64) // the pattern lets only digits through
		seconds = seconds*60 + n
	}
	if seconds >= int64(Rollover/10) {
		return 0, fmt.Errorf("%.20q is past the timer's end, which is %s", text, Rollover-1)
	}
	tenth, _ := strconv.Atoi(parts[3]) // 0 if there is none
	t := Tenths(seconds)*10 + Tenths(tenth)
	if parts[1] == "-" {
		t = -t
	}
	return t, nil
}
