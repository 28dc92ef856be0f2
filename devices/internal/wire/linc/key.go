package linc

import (
	"fmt"
	"math"
)

// Key is the number of a key on the master's panel.
type Key byte

// The editing keys that the Remote Device menu hands to a slave.
const (
	KeySave     Key = 0
	KeyRecall   Key = 1
	KeyEffect   Key = 2
	KeyModify   Key = 10
	KeyCopy     Key = 11
	KeyInsert   Key = 12
	KeyDelete   Key = 13
	KeyGoto     Key = 17
	KeyStart    Key = 18
	KeyTo       Key = 19
	KeyEnd      Key = 20
	KeyAll      Key = 21
	KeyPrevious Key = 26
	KeyThis     Key = 27
	KeyNext     Key = 28
	KeyNormal   Key = 53
	KeyCenter   Key = 54
	KeyClear    Key = 55

	firstSoftkey Key = 83
)

// Softkeys is how many softkeys a slave may use, numbered from 0.
const Softkeys = 23

var keyNames = map[Key]string{
	KeySave: "SAVE", KeyRecall: "RECALL", KeyEffect: "EFFECT", KeyModify: "MODIFY", KeyCopy: "COPY",
	KeyInsert: "INSERT", KeyDelete: "DELETE", KeyGoto: "GOTO", KeyStart: "START", KeyTo: "TO", KeyEnd: "END",
	KeyAll: "ALL", KeyPrevious: "PREV", KeyThis: "THIS", KeyNext: "NEXT", KeyNormal: "NORM", KeyCenter: "CNTR",
	KeyClear: "CLR",
}

// SoftkeyNumber returns the key number of softkey n.
func SoftkeyNumber(n int) Key { return firstSoftkey + Key(n) }

// Softkey returns which softkey k is, if it is one.
func (k Key) Softkey() (n int, ok bool) {
	return int(k) - int(firstSoftkey), k >= firstSoftkey && k < firstSoftkey+Softkeys
}

// String gives the legend of an editing key, or "softkey 5".
func (k Key) String() string {
	if n, ok := k.Softkey(); ok {
		return fmt.Sprintf("softkey %d", n)
	}
	if name, ok := keyNames[k]; ok {
		return name
	}
	return fmt.Sprintf("key %d", k)
}

// Entry is what was typed on the keypad before a key. 1.25 is 125 with 2 places.
type Entry struct {
	Typed  bool
	Value  int
	Places int
}

// Float returns the number that was typed.
func (e Entry) Float() float64 { return float64(e.Value) / math.Pow10(e.Places) }

// Scaled returns the number in units of which so many make one.
func (e Entry) Scaled(units int) int {
	return int(min(max(math.Round(e.Float()*float64(units)), -math.MaxInt32), math.MaxInt32))
}

// Fields reads the number as a time. Plain digits are time code, so 215 is two
// seconds and 15 frames, and a number with decimals is seconds.
func (e Entry) Fields(fps int) int {
	if e.Places > 0 {
		return e.Scaled(2 * fps)
	}
	minutes, seconds, frames := e.Value/10000, e.Value/100%100, e.Value%100
	return 2 * ((minutes*60+seconds)*fps + frames)
}
