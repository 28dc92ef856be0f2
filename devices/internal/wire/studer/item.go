package studer

import (
	"bytes"
	"errors"
	"fmt"
)

// Item is one keyword with its parameters. A message is one or more of them:
//
//	keyword  value…                     a command
//	3E  count  keyword  value…          a user-defined one; count covers the rest
//	22  tally                           READ
//	23  tally  value…                   IFRE
//
// After 22 or 23, a user-defined tally is wrapped in 3E and a count likewise.
type Item struct {
	Keyword Keyword
	Tally   Tally // of Read and Response
	// Value is a setting, a rate, a map with track 1 in bit 0, a number of
	// [Tenths] or a [MotionValue].
	Value int
	Text  []byte // the response to EquipmentType
	// Fault is set if the value is not one that the manual allows.
	Fault error
}

// Do returns a command.
func Do(keyword Keyword, value int) Item { return Item{Keyword: keyword, Value: value} }

// Ask returns a READ.
func Ask(tally Tally) Item { return Item{Keyword: Read, Tally: tally} }

// row returns the line of the tables that describes the item's value.
func (i Item) row() (r row, known bool) {
	switch i.Keyword {
	case Read:
		return keywords[Read], true
	case Response:
		r, known = tallies[i.Tally]
	default:
		r, known = keywords[i.Keyword]
	}
	return r, known
}

// Append appends the item as a model with these features has it.
func (i Item) Append(dst []byte, features Features) []byte {
	code := uint16(i.Keyword)
	if i.Keyword == Read || i.Keyword == Response {
		dst, code = append(dst, byte(i.Keyword)), uint16(i.Tally)
	}
	r, _ := i.row()
	if code>>8 == userDefined {
		dst = append(dst, userDefined, byte(1+r.form.length(features)))
	}
	dst = append(dst, byte(code))
	if r.form == textForm {
		return append(dst, i.Text...)
	}
	return r.form.append(dst, i.Value, features)
}

// Message returns items as one message.
func Message(features Features, items ...Item) []byte {
	var message []byte
	for _, item := range items {
		message = item.Append(message, features)
	}
	return message
}

var errShort = errors.New("the block ends before the parameters do")

// Parse appends the items of a message to dst. Nothing marks where an item ends,
// so a keyword that is not known stops it, with the items before that. Text in
// the items points into the message.
func Parse(dst []Item, message []byte, features Features) ([]Item, error) {
	for len(message) > 0 {
		item, rest, err := parseItem(message, features)
		if err != nil {
			return dst, err
		}
		dst, message = append(dst, item), rest
	}
	return dst, nil
}

func parseItem(message []byte, features Features) (item Item, rest []byte, err error) {
	if item.Keyword = Keyword(message[0]); item.Keyword == Read || item.Keyword == Response {
		message = message[1:]
	}
	code, counted, rest, ok := cutCode(message)
	if !ok {
		return item, nil, fmt.Errorf("%s: %w", item.Keyword, errShort)
	}
	if item.Keyword == Read || item.Keyword == Response {
		item.Tally = Tally(code)
	} else {
		item.Keyword = Keyword(code)
	}

	r, known := item.row()
	length := r.form.length(features)
	if r.form == textForm {
		length = textLength(rest)
	}
	switch {
	case !known:
		return item, nil, fmt.Errorf("no Studer recorder has %s", item.name())
	case code>>8 == userDefined && counted != length:
		return item, nil, fmt.Errorf("%s: want a byte count of %d, got %d", item.name(), length+1, counted+1)
	case len(rest) < length:
		return item, nil, fmt.Errorf("%s: %w", item.name(), errShort)
	case r.form == textForm:
		item.Text = rest[:length]
	default:
		item.Value, item.Fault = r.form.parse(rest[:length])
	}
	if _, listed := r.choices[item.Value]; r.choices != nil && !listed {
		item.Fault = fmt.Errorf("%02X is not one of its values", item.Value)
	}
	return item, rest[length:], nil
}

// cutCode takes a code off a message. For a user-defined one it also returns
// how many bytes its count leaves for the value.
func cutCode(message []byte) (code uint16, counted int, rest []byte, ok bool) {
	switch {
	case len(message) > 0 && message[0] != userDefined:
		return uint16(message[0]), 0, message[1:], true
	case len(message) >= 3:
		return userDefined<<8 | uint16(message[2]), int(message[1]) - 1, message[3:], true
	default:
		return 0, 0, nil, false
	}
}

// textLength finds the end of an equipment type: maker, model and version, each
// ended by CR. One with fewer lines runs to the end of the block.
func textLength(data []byte) (length int) {
	for range 3 {
		end := bytes.IndexByte(data[length:], '\r')
		if end < 0 {
			return len(data)
		}
		length += end + 1
	}
	return length
}
