package linc

import "fieldrack/devices"

// The text areas of the two EL displays.
const (
	Displays = 2
	Rows     = 11
	Columns  = 80

	rightDisplay = 64 // the number of the right display's first row
)

// The escapes in the text of a [WriteText].
const (
	numberEscape = 0x80 // plus the Format's three bits; a 16-bit number follows
	formatShift  = 5
	spaceRun     = 0xB0 // plus the number of spaces
	longestRun   = 0xFF - spaceRun
)

// Row numbers a row of the left (0) or the right (1) display as the line does.
func Row(display, row int) int { return display*rightDisplay + row }

// SplitRow undoes [Row], and reports whether there is such a row.
func SplitRow(number int) (display, row int, ok bool) {
	display, row = number/rightDisplay, number%rightDisplay
	return display, row, number >= 0 && display < Displays && row < Rows
}

// Place returns where a [WriteText] starts. A negative number keeps that part of
// the cursor.
func (r Reply) Place() (column, row int) { return signed(r.body[:1]), signed(r.body[1:2]) }

// Expand appends the characters of a [WriteText], with its numbers and runs of
// spaces written out. It leaves out codes that mean nothing, and stops once it has
// a whole row.
func (r Reply) Expand(dst []byte, fps int) []byte {
	full := len(dst) + Columns
	for text := r.body[2:]; len(text) > 0 && len(dst) < full; text = text[1:] {
		switch b := text[0]; {
		case printable(b):
			dst = append(dst, b)
		case b >= spaceRun:
			for range b - spaceRun {
				dst = append(dst, ' ')
			}
		case b > numberEscape && b <= numberEscape+byte(Time)>>formatShift:
			if len(text) < 3 {
				return dst
			}
			dst = Format((b-numberEscape)<<formatShift).Append(dst, signed(text[1:3]), fps)
			text = text[2:]
		}
	}
	return dst
}

// AppendText appends a [WriteText] of at most room bytes, with runs of spaces
// packed, and returns how many characters of the ASCII text it took. Room must be
// more than [TextHeader].
func AppendText(dst []devices.Symbol, room, address, column, row int, text string) (_ []devices.Symbol, taken int) {
	start := len(dst)
	dst = devices.AppendBytes(dst, byte(WriteText), 0, byte(address), byte(column), byte(row))
	for taken < len(text) && len(dst)-start < room {
		code, run := text[taken], 1
		for code == ' ' && taken+run < len(text) && text[taken+run] == ' ' && run < longestRun {
			run++
		}
		if run > 1 {
			code = byte(spaceRun + run)
		}
		dst, taken = append(dst, devices.Symbol(code)), taken+run
	}
	dst[start+1] = devices.Symbol(len(dst) - start)
	return dst, taken
}
