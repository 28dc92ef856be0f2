package studer

import "errors"

// form is the layout of a value. Numbers go high byte first.
type form uint8

const (
	noValue      form = iota
	byteForm          // one byte
	flagForm          // one byte: all but 0 mean 1
	rehearseForm      // one byte: all but AllSafe and Rehearsing mean AllReady
	motionForm        // a keyword, then a Result
	rateForm          // three bytes, two's complement
	shuttleForm       // the same, but the last byte does not count
	tracksForm        // one byte, or three on a multitrack
	timeForm          // a digit in each of seven bytes: h h m m s s tenths
	presetForm        // the tally Timer, then timeForm
	textForm          // see textLength
)

const twoTracks = 0b11

var (
	errNotTimer = errors.New("only the tape timer (46) can be preset")
	errResult   = errors.New("the second byte must be 00, 01 or 02")
)

func (f form) length(features Features) int {
	switch f {
	case noValue, textForm:
		return 0
	case motionForm:
		return 2
	case rateForm, shuttleForm:
		return 3
	case timeForm:
		return timeLength
	case presetForm:
		return 1 + timeLength
	case tracksForm:
		if features.Has(Multitrack) {
			return 3
		}
	}
	return 1
}

func (f form) append(dst []byte, value int, features Features) []byte {
	switch f {
	case presetForm:
		return Tenths(value).append(append(dst, byte(Timer)))
	case timeForm:
		return Tenths(value).append(dst)
	}
	for i := f.length(features) - 1; i >= 0; i-- {
		dst = append(dst, byte(value>>(8*i)))
	}
	return dst
}

func (f form) parse(data []byte) (int, error) {
	if f == presetForm && Tally(data[0]) != Timer {
		return 0, errNotTimer
	}
	if f == presetForm || f == timeForm {
		t, err := parseDigits(data[len(data)-timeLength:])
		return int(t), err
	}
	value := 0
	for _, b := range data {
		value = value<<8 | int(b)
	}
	switch {
	case f == flagForm:
		value = min(value, 1)
	case f == rehearseForm && value != AllSafe && value != Rehearsing:
		value = AllReady
	case f == motionForm && Result(value) > Failure:
		return value, errResult
	case f == rateForm:
		value = signed24(value)
	case f == shuttleForm:
		value = signed24(value &^ shuttleSlack)
	case f == tracksForm && len(data) == 1:
		value &= twoTracks
	}
	return value, nil
}

func signed24(value int) int { return int(int32(value) << 8 >> 8) }
