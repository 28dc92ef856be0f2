package textfile

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func readLines(data string, limit int) (string, error) {
	lines, err := NewLines(iotest.OneByteReader(strings.NewReader(data)), limit)
	var text strings.Builder
	for err == nil {
		var line string
		if line, err = lines.Next(); err == nil {
			if text.WriteString(line); !lines.Unended {
				text.WriteByte('\n')
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return text.String(), err
}

func TestLinesReadsEveryFormAByteAtATime(t *testing.T) {
	for data, want := range map[string]string{
		"":                                      "",
		"a\nb":                                  "a\nb",
		"\uFEFFa\r\n\r\nb\r\r\nc\rd\r\x1A":      "a\n\nb\nc\nd\n",
		"\xFF\xFEa\x00\r\x00\n\x00\n\x01\n\x00": "a\n\u010A\n", // a character that holds the byte of LF
		"\x00a\x00\n\x00\xE9\x00\r":             "a\né\n",
	} {
		if got, err := readLines(data, 64); got != want || err != nil {
			t.Errorf("%q reads as %q, %v; want %q", data, got, err, want)
		}
	}
}

func TestLinesNamesTheLineThatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"a\nb\xE9\n":                             "line 2: byte 0xE9",
		"a long first line of text\nb\x00\n":     "line 2: there is a zero byte",
		"\xFF\xFEa\x00\n\x00\x00\xD8\n\x00":      "line 2: the file is in UTF-16, but is damaged",
		"\xFF\xFE\x00\x00a\x00\x00\x00":          "UTF-32",
		"a\n" + strings.Repeat("b", 5000) + "\n": "line 2: the line is longer than 64 bytes",
	} {
		if _, err := readLines(data, 64); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", data, err, want)
		}
	}
}
