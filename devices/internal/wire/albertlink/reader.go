package albertlink

import "unicode/utf8"

// A reader keeps no more than this, and skips the rest of the field.
const (
	maxText  = 1 << 16 // bytes in all the texts of a payload
	maxTexts = 1024
)

// reader collects one payload. Its fields are exported for snapshots alone.
type reader struct {
	Layout  Layout  `json:"layout,omitempty"` // the fields still to come
	Count   int     `json:"count,omitempty"`  // the bytes still to come in a block
	Payload Payload `json:"payload"`
	Partial []byte  `json:"partial,omitempty"` // the text so far, as UTF-8
	Size    int     `json:"size,omitempty"`
	InLabel bool    `json:"in_label,omitempty"`
}

// start begins a payload in the room that the last one took, and reports whether
// it is already whole.
func (r *reader) start(layout Layout, count int) bool {
	*r = reader{
		Layout: layout, Count: count, Partial: r.Partial[:0],
		Payload: Payload{Data: r.Payload.Data[:0], Texts: r.Payload.Texts[:0]},
	}
	return layout == "" || layout == block && count == 0
}

// feed takes the next byte, and reports whether the payload is whole.
func (r *reader) feed(b byte) bool {
	if r.take(b) {
		r.Layout = r.Layout[1:]
		if r.Layout == counted {
			r.Count = r.Payload.Word(len(r.Payload.Data) - len(word))
			return r.Count == 0
		}
	}
	return r.Layout == ""
}

// take reports whether b ends the present field.
func (r *reader) take(b byte) bool {
	switch field := r.Layout[:1]; field {
	case oneByte, found:
		r.Payload.Data = append(r.Payload.Data, b)
		if field == found && b == 0 {
			r.Layout = field
		}
		return true
	case block, counted:
		r.Payload.Data = append(r.Payload.Data, b)
		r.Count--
		return r.Count <= 0
	case names, labels:
		return r.takeItem(b, field == labels)
	case oldBody:
		return b == 0 && r.Size == 0 || r.takeText(b, b == endOfBody)
	default:
		return r.takeText(b, b == field.end())
	}
}

// takeItem reports whether b ends a list.
func (r *reader) takeItem(b byte, pairs bool) bool {
	switch {
	case r.InLabel:
		r.InLabel = !r.takeText(b, b == HardLabel || b == SoftLabel)
		if !r.InLabel && len(r.Payload.Data) < maxTexts {
			r.Payload.Data = append(r.Payload.Data, b)
		}
	case b == cr && len(r.Partial) == 0:
		return true
	default:
		r.InLabel = r.takeText(b, b == cr) && pairs
	}
	return false
}

func (r *reader) takeText(b byte, ends bool) bool {
	switch {
	case ends:
		if len(r.Payload.Texts) < maxTexts {
			r.Payload.Texts = append(r.Payload.Texts, string(r.Partial))
		}
		r.Partial = r.Partial[:0]
	case r.Size < maxText:
		r.Partial = utf8.AppendRune(r.Partial, rune(b))
		r.Size++
	}
	return ends
}
