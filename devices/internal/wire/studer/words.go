package studer

import (
	"cmp"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"fieldrack/devices"
)

// String gives the manual's mnemonic and the code: "PLAY (43)".
func (k Keyword) String() string {
	return codeName(cmp.Or(keywords[k].mnemonic, absentKeywords[k], "keyword"), uint16(k))
}

// String gives the manual's mnemonic and the code: "TMST (61)".
func (t Tally) String() string {
	return codeName(cmp.Or(tallies[t].mnemonic, absentTallies[t], "tally"), uint16(t))
}

func codeName(mnemonic string, code uint16) string {
	if code>>8 == userDefined {
		return fmt.Sprintf("%s (user-defined %02X)", mnemonic, byte(code))
	}
	return fmt.Sprintf("%s (%02X)", mnemonic, code)
}

// String gives "trying", "successful" or "failure".
func (r Result) String() string {
	return [...]string{"trying", "successful", "failure"}[min(r, Failure)]
}

func (i Item) name() string {
	if i.Keyword == Read || i.Keyword == Response {
		return i.Tally.String()
	}
	return i.Keyword.String()
}

// String puts the item into words.
func (i Item) String() string {
	r, _ := i.row()
	switch {
	case i.Fault != nil:
		return fmt.Sprintf("%s: %v", i.name(), i.Fault)
	case i.Keyword == Read && tallies[i.Tally].words == "":
		return fmt.Sprintf("Read %s, which no Studer recorder has", i.Tally)
	case i.Keyword == Read:
		return "Read " + strings.ToLower(tallies[i.Tally].words)
	case r.form == noValue:
		return r.words
	default:
		return r.words + ": " + i.valueWords(r)
	}
}

func (i Item) valueWords(r row) string {
	switch r.form {
	case motionForm:
		motion, result := SplitMotion(i.Value)
		return fmt.Sprintf("%s, %s", cmp.Or(strings.ToLower(keywords[motion].words), motion.String()), result)
	case rateForm, shuttleForm:
		return fmt.Sprintf("%.4g times play", float64(i.Value)/PlayRate)
	case tracksForm:
		return TrackWords(i.Value)
	case timeForm, presetForm:
		return Tenths(i.Value).String()
	case textForm:
		return Identity(i.Text)
	default:
		return cmp.Or(r.choices[i.Value], strconv.Itoa(i.Value))
	}
}

// Identity returns an equipment type as one line of printable ASCII.
func Identity(text []byte) string {
	words := strings.FieldsFunc(string(text), func(r rune) bool { return r <= ' ' || r > '~' })
	return strings.Join(words, " ")
}

// Tracks lists the tracks in a map, counted from 1. It never returns nil.
func Tracks(trackMap int) []int {
	tracks := []int{}
	for rest := uint(trackMap); rest != 0; rest &= rest - 1 {
		tracks = append(tracks, bits.TrailingZeros(rest)+1)
	}
	return tracks
}

// TrackWords gives "no track", "track 2" or "tracks 1-8, 24".
func TrackWords(trackMap int) string {
	tracks := Tracks(trackMap)
	var runs []string
	for first := 0; first < len(tracks); {
		last := first
		for last+1 < len(tracks) && tracks[last+1] == tracks[last]+1 {
			last++
		}
		run := strconv.Itoa(tracks[first])
		if last > first {
			run += "-" + strconv.Itoa(tracks[last])
		}
		runs, first = append(runs, run), last+1
	}
	switch len(tracks) {
	case 0:
		return "no track"
	case 1:
		return "track " + runs[0]
	default:
		return "tracks " + strings.Join(runs, ", ")
	}
}

// describe is the [esbus.Describer]. A line may hold models of both widths of
// track map, so it takes the width that makes sense of the whole message.
func describe(_ devices.Direction, message []byte) (words string, routine bool) {
	items, err := Parse(nil, message, 0)
	if err != nil {
		if wide, wideErr := Parse(nil, message, Multitrack); wideErr == nil {
			items, err = wide, nil
		}
	}
	var parts []string
	routine = err == nil
	for _, item := range items {
		parts = append(parts, item.String())
		_, known := tallies[item.Tally]
		routine = routine && known && item.Fault == nil
	}
	if err != nil {
		parts = append(parts, "Not understood: "+err.Error())
	}
	return strings.Join(parts, "; "), routine
}
