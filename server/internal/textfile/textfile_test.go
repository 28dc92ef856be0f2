package textfile

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"UTF-8":               unicode.UTF8,
		"UTF-8 with a mark":   unicode.UTF8BOM,
		"UTF-16LE":            unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":            unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE and a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE and a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	}
	for _, want := range []string{"", "a", "name = \"Régie 🎬 \uFFFD\"\n\nid = \"a\"\n", "# 第一編集室の設定\nid = \"a\"\n"} {
		for name, saveAs := range encodings {
			for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
				data, err := saveAs.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
				if err != nil {
					t.Fatal(err)
				}
				if got, err := Decode(data); got != want || err != nil {
					t.Errorf("%s with %q: got %q, %v; want %q", name, lineEnd, got, err, want)
				}
			}
		}
	}
}

func TestLeftoversOfOldToolsAreDropped(t *testing.T) {
	if got, err := Decode([]byte("\xEF\xBB\xBF\xEF\xBB\xBFa\r\n\x1A")); got != "a\n" || err != nil {
		t.Fatalf("got %q, %v", got, err)
	}
}

var unreadable = []struct {
	name, data string
	line       int
	words      string
}{
	{"Windows-1252", "a\r\nb\r\nR\xE9gie", 3, "byte 0xE9 is not UTF-8"},
	{"Mac Roman", "a\rR\x8Egie", 2, "code page"},
	{"UTF-32LE", "\xFF\xFE\x00\x00a\x00\x00\x00", 1, "UTF-32"},
	{"UTF-32BE", "\x00\x00\xFE\xFF\x00\x00\x00a", 1, "UTF-32"},
	{"UTF-32 with no mark", "a\x00\x00\x00b\x00\x00\x00", 1, "zero byte"},
	{"half a character", "\xFF\xFEa\x00\n\x00b", 2, "cut short"},
	{"half a pair", "\xFE\xFF\x00\n\x00\n\xD8\x3C\x00a", 3, "damaged"},
	{"half a pair at the end", "\xFE\xFF\x00a\xD8\x3C", 1, "cut short"},
	{"a stray zero", "id = \"edit1\"\nname = \"a\"\x00\n", 2, "zero byte"},
	{"a word processor's file", "PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00\xDF\xA4\xD2lZ\x01\x00\x00", 1, "plain text"},
}

func TestAnythingElseNamesItsLineAndRemedy(t *testing.T) {
	for _, test := range unreadable {
		_, err := Decode([]byte(test.data))
		bad, ok := errors.AsType[*Error](err)
		if !ok || bad.Line != test.line || !strings.Contains(bad.Error(), test.words) || !strings.Contains(bad.Remedy, "UTF-8") {
			t.Errorf("%s: got %v, want line %d and %q", test.name, err, test.line, test.words)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, test := range unreadable {
		f.Add([]byte(test.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("%q is not clean", text)
		}
		if again, err := Decode([]byte(text)); again != text || err != nil {
			t.Fatalf("%q reads again as %q, %v", text, again, err)
		}
	})
}
