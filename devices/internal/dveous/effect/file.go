package effect

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"

	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"fieldrack/devices"
)

// What marks an effect file, and how large one may be.
const (
	FileFormat  = "fieldrack-dveous-effect"
	FileVersion = 1
	MaxFileSize = 256 << 10 // bytes
)

// File is an effect as it is exported and imported, in JSON.
type File struct {
	Format   string `json:"format"`
	Version  int    `json:"version"`
	Name     string `json:"name"`
	Channels Effect `json:"channels"`
}

// NewFile returns the file that holds an effect.
func NewFile(name string, e Effect) File {
	return File{Format: FileFormat, Version: FileVersion, Name: name, Channels: e}
}

// Parse reads an effect file in UTF-8, or in UTF-16 with a byte order mark. It
// returns the whole file or an error that says what is wrong, and where.
func Parse(data []byte) (File, error) {
	if len(data) > MaxFileSize {
		return File{}, fmt.Errorf("the file has %d bytes, and an effect file has %d at most", len(data), MaxFileSize)
	}
	text, _, err := transform.Bytes(utf.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(text) {
		return File{}, errors.New("the file is not text in UTF-8 or UTF-16")
	}
	if text, err = normalise(text); err != nil {
		return File{}, err
	}
	if err := checkHeading(text); err != nil {
		return File{}, err
	}
	var file File
	if err := decodeStrictly(text, &file); err != nil {
		return File{}, err
	}
	if utf8.RuneCountInString(file.Name) > devices.MaxLabelLength || strings.ContainsFunc(file.Name, unicode.IsControl) {
		return File{}, fmt.Errorf("the name must be one line of %d characters at most", devices.MaxLabelLength)
	}
	return file, nil
}

// normalise checks the syntax and writes the JSON again, so that a script's 400.0
// is the whole number that it stands for.
func normalise(text []byte) ([]byte, error) {
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the file is empty")
	}
	var document any
	err := json.Unmarshal(text, &document)
	if syntax, broken := errors.AsType[*json.SyntaxError](err); broken {
		line := 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n"))
		return nil, fmt.Errorf("line %d is not valid JSON: %w", line, err)
	}
	if err != nil {
		return nil, errors.New("the file holds a number that is far too large")
	}
	return json.Marshal(document)
}

// checkHeading comes first, so that a file of another kind or of a later version
// is called that, and not blamed for its first unknown key.
func checkHeading(text []byte) error {
	var heading struct {
		Format   string           `json:"format"`
		Version  int              `json:"version"`
		Channels *json.RawMessage `json:"channels"`
	}
	switch err := json.Unmarshal(text, &heading); {
	case heading.Format != FileFormat:
		return fmt.Errorf(`this is not an effect file: it lacks "format": %q`, FileFormat)
	case err != nil:
		return explain(err)
	case heading.Version != FileVersion:
		return fmt.Errorf("the file is version %d, and this release reads version %d", heading.Version, FileVersion)
	case heading.Channels == nil:
		return errors.New(`the file has no "channels"`)
	default:
		return nil
	}
}

func parseKeyframe(raw []byte) (Keyframe, error) {
	given := struct {
		Keyframe
		Field *int `json:"field"`
	}{Keyframe: Keyframe{Pose: Normal, Motion: Smooth}}
	if err := decodeStrictly(raw, &given); err != nil {
		return Keyframe{}, err
	}
	if given.Field == nil {
		return Keyframe{}, errors.New(`it has no "field"`)
	}
	if bytes.Contains(raw, []byte(":null")) { // which the decoder would pass over
		return Keyframe{}, errors.New("a value is null: leave its key out to get the default")
	}
	given.Keyframe.Field = *given.Field
	return given.Keyframe, nil
}

func decodeStrictly(text []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return explain(decoder.Decode(into))
}

var kindsInWords = map[reflect.Kind]string{
	reflect.Int: "a whole number", reflect.Bool: "true or false", reflect.String: "text in quotes",
	reflect.Slice: "a list", reflect.Map: "an object", reflect.Struct: "an object",
}

// explain rewords an error of the JSON decoder for someone who knows no Go.
func explain(err error) error {
	if err == nil {
		return nil
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		cause := fmt.Sprintf("want %s, got %.40s", kindsInWords[wrong.Type.Kind()], wrong.Value)
		if key := wrong.Field[strings.LastIndex(wrong.Field, ".")+1:]; key != "" {
			cause = key + ": " + cause
		}
		return errors.New(cause)
	}
	if key, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return fmt.Errorf("there is no key %.40s", key)
	}
	return err
}
