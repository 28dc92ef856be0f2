package effect

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	utf "golang.org/x/text/encoding/unicode"
)

const shortFile = `{
  "format": "fieldrack-dveous-effect",
  "version": 1,
  "name": "Größe",
  "channels": {"1b": [{"field": 0}, {"field": 60, "size": 500, "motion": "linear", "break": true}]}
}`

func withKeyframes(keyframes string) string {
	return `{"format": "fieldrack-dveous-effect", "version": 1, "channels": {"2A": [` + keyframes + `]}}`
}

func tooManyKeyframes() string {
	keyframes := make([]string, MaxKeyframes+1)
	for i := range keyframes {
		keyframes[i] = fmt.Sprintf(`{"field": %d}`, i)
	}
	return withKeyframes(strings.Join(keyframes, ","))
}

var badFiles = []struct{ text, cause string }{
	{" \n", "the file is empty"},
	{"\x89PNG\r\n", "not text in UTF-8 or UTF-16"},
	{shortFile[:70], "line 4 is not valid JSON"},
	{shortFile + "\n{}", "line 7 is not valid JSON"},
	{`[1, 2]`, "not an effect file"},
	{`null`, "not an effect file"},
	{`{"format": "fieldrack-dveous-effect", "version": 2, "warp": 1}`, "is version 2, and this release reads version 1"},
	{`{"format": "fieldrack-dveous-effect", "version": "1"}`, "version: want a whole number, got string"},
	{`{"format": "fieldrack-dveous-effect", "version": 1}`, `no "channels"`},
	{`{"format": "fieldrack-dveous-effect", "version": 1, "channels": []}`, "want an object, got array"},
	{strings.Replace(shortFile, `"name"`, `"title"`, 1), `there is no key "title"`},
	{strings.Replace(shortFile, "1b", "3A", 1), `1A, 1B, 2A and 2B, not "3A"`},
	{strings.Replace(shortFile, `"1b"`, `"1B": [{"field": 0}], "1b"`, 1), "channel 1B is given twice"},
	{strings.Replace(shortFile, "Größe", `two\nlines`, 1), "one line of 64 characters"},
	{strings.Replace(shortFile, "Größe", strings.Repeat("n", 65), 1), "one line of 64 characters"},
	{withKeyframes(`{"size": 5}`), `channel 2A: keyframe 1: it has no "field"`},
	{withKeyframes(`null`), `channel 2A: keyframe 1: it has no "field"`},
	{withKeyframes(`{"field": 0, "sise": 5}`), `channel 2A: keyframe 1: there is no key "sise"`},
	{withKeyframes(`{"field": 0, "size": 0.5}`), "keyframe 1: size: want a whole number, got number 0.5"},
	{withKeyframes(`{"field": 0}, {"field": 9, "opacity": 1001}`), "keyframe 2: opacity must be from 0 to 1000, not 1001"},
	{withKeyframes(`{"field": 9}, {"field": 9}`), "keyframe 2: field 9 must come after field 9"},
	{withKeyframes(`{"field": 0, "size": null}`), "keyframe 1: a value is null"},
	{withKeyframes(`{"field": 1e999}`), "far too large"},
	{withKeyframes(`{"field": -1}`), "no field -1"},
	{withKeyframes(`{"field": 18001}`), "no field 18001"},
	{withKeyframes(`{"field": 0, "motion": "bounce"}`), `linear or smooth, not "bounce"`},
	{tooManyKeyframes(), "64 keyframes at most, not 65"},
}

func TestParseTakesFilesFromAnyEditor(t *testing.T) {
	encode := func(order utf.Endianness) string {
		text, _ := utf.UTF16(order, utf.UseBOM).NewEncoder().String(shortFile)
		return text
	}
	want := Effect{Channel1B: {full(0), linear(key(60, 0, 0, 500)).withBreak()}}
	for name, text := range map[string]string{
		"plain": shortFile, "BOM": "\uFEFF" + shortFile, "CRLF": strings.ReplaceAll(shortFile, "\n", "\r\n"),
		"points":   strings.NewReplacer("500", "500.0", ": 1,", ": 1.0,").Replace(shortFile),
		"UTF-16LE": encode(utf.LittleEndian), "UTF-16BE": encode(utf.BigEndian),
	} {
		if file, err := Parse([]byte(text)); err != nil || file.Name != "Größe" || !file.Channels.Equal(want) {
			t.Errorf("%s: got %+v, %v", name, file, err)
		}
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for _, test := range badFiles {
		file, err := Parse([]byte(test.text))
		if err == nil || !strings.Contains(err.Error(), test.cause) || !file.Channels.Empty() {
			t.Errorf("%.80q: got %v, want %q", test.text, err, test.cause)
		}
	}
	if _, err := Parse(make([]byte, MaxFileSize+1)); err == nil || !strings.Contains(err.Error(), "262144 at most") {
		t.Errorf("a file over the limit gave %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(shortFile))
	for _, test := range badFiles {
		f.Add([]byte(test.text))
	}
	for _, sample := range Samples() {
		text, _ := json.Marshal(sample)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		picture := file.Channels.At(file.Channels.Length() / 2)
		picture.Visible()
		exported, _ := json.Marshal(file)
		if again, err := Parse(exported); err != nil || again.Name != file.Name || !again.Channels.Equal(file.Channels) {
			t.Fatalf("%s came back as %+v, %v", exported, again, err)
		}
	})
}
