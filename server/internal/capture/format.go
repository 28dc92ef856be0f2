// Package capture writes what happens to a rack as text, keeps such files, and
// replays them against fresh models. docs/captures.md describes the format.
package capture

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"fieldrack/devices"
)

// The first line of a capture is its title and its version.
const (
	title   = "fieldrack capture"
	version = "1"
)

// The words that begin the lines of the head.
const (
	wordRack    = "rack"    // rack LINE-OF-THE-RACK-FILE
	wordStart   = "start"   // start TIME
	wordSaved   = "saved"   // saved DEVICE KEY JSON
	wordLabel   = "label"   // label DEVICE NAME TEXT; an event too
	wordState   = "state"   // state DEVICE NAME JSON
	wordLinked  = "linked"  // linked DEVICE
	wordStopped = "stopped" // stopped DEVICE TEXT
	wordLine    = "line"    // line DEVICE CONNECTOR BAUD PARITY
	wordWake    = "wake"    // wake DEVICE CONNECTOR TIME
)

// The words of events, each of which follows TIME FIELD.
const (
	wordIn     = "in"     // in DEVICE CONNECTOR[/DIRECTION] SYMBOLS
	wordOut    = "out"    // out DEVICE CONNECTOR SYMBOLS
	wordHangup = "hangup" // hangup DEVICE CONNECTOR[/DIRECTION]
	wordPress  = "press"  // press DEVICE CONTROL; down and up are alike, and set adds JSON
	wordInject = "inject" // inject DEVICE CONNECTOR DIRECTION SYMBOLS
	wordFaults = "faults" // faults DEVICE CONNECTOR JSON
	wordEnd    = "end"    // end
	wordCut    = "cut"    // cut TEXT
)

var actions = map[string]devices.Action{
	wordPress: devices.Press, "down": devices.Down, "up": devices.Up, "set": devices.Set,
}

const (
	eitherWay = "either-way" // spells the direction that has no name of its own
	anyField  = "-"          // stands for a field number that the time is left to give
)

// The limits of a capture that is read.
const (
	// MaxSpan is the most rack time from the start to the last event.
	MaxSpan = 24 * time.Hour

	maxTime    = 50 * 365 * 24 * time.Hour
	maxLine    = 5 << 20  // bytes: the largest record that a device can save, and its name
	maxHead    = 64 << 20 // bytes: the head is all that is held in memory
	maxItems   = 100_000  // lines in the head
	maxArrival = 1<<16 - 1
)

// formatTime writes seconds, to the nanosecond.
func formatTime(t time.Duration) string {
	return fmt.Sprintf("%d.%09d", t/time.Second, t%time.Second)
}

var timePattern = regexp.MustCompile(`^\d+(\.\d{1,9})?$`)

func parseTime(word string) (time.Duration, error) {
	if !timePattern.MatchString(word) {
		return 0, fmt.Errorf("%.40q is not a time: write seconds with a point and at most 9 decimals, as in 12.5", word)
	}
	whole, decimals, _ := strings.Cut(word, ".")
	t, err := strconv.ParseInt(whole+(decimals + "000000000")[:9], 10, 64)
	if err != nil || time.Duration(t) > maxTime {
		return 0, fmt.Errorf("the time %.40s is too late: the limit is %d seconds", word, maxTime/time.Second)
	}
	return time.Duration(t), nil
}

var bareName = regexp.MustCompile(`^[\w./:-]+$`)

// formatName quotes a name only if it must.
func formatName(name string) string {
	if bareName.MatchString(name) {
		return name
	}
	return quote(name)
}

func quote(text string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.TrimSpace(quoted.String())
}

// printable keeps text on one line, and safe for a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
}
