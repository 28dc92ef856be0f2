package rackfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"fieldrack/devices"
	"fieldrack/server/internal/textfile"
)

// The limits of a description.
const (
	MaxSize         = 1 << 20 // bytes in a file
	MaxDevices      = 256
	MaxIDLength     = 64  // characters
	MaxNameLength   = 80  // characters
	MaxAttachLength = 512 // bytes, once a path is absolute

	// The TOML decoder's time grows with the square of a table's keys, so these
	// two are checked before it runs.
	maxKeys  = 500    // in one table
	maxItems = 25_000 // keys, tables and list items, in all
)

// ReadFile reads a rack file. Its relative paths start from its own folder.
func ReadFile(path string, models []*devices.Model) (*Rack, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the rack file: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the rack file: %w", err)
	}
	rack, err := Parse(data, filepath.Dir(path), models)
	if fault, ok := errors.AsType[*Fault](err); ok {
		fault.File = path
	}
	return rack, err
}

// Parse reads the contents of a rack file, whose relative paths start from dir.
// Every error is a [*Fault].
func Parse(data []byte, dir string, models []*devices.Model) (*Rack, error) {
	top, err := readTop(data)
	if err != nil {
		return nil, err
	}
	return reader{dir: dir, models: models}.rack(top)
}

// readTop decodes a file into its top table.
func readTop(data []byte) (table, error) {
	if len(data) > MaxSize {
		return table{}, tooLarge(1, fmt.Sprintf("is larger than %d MB", MaxSize>>20))
	}
	text, err := textfile.Decode(data)
	if bad, ok := errors.AsType[*textfile.Error](err); ok {
		return table{}, &Fault{Line: bad.Line, Cause: bad.Cause, Remedy: bad.Remedy}
	}
	root, err := locate([]byte(text))
	if err != nil {
		return table{}, err
	}
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		return table{}, syntaxFault(text, err)
	}
	return table{values: values, place: root}, nil
}

func tooLarge(line int, how string) *Fault {
	return &Fault{Line: line, Cause: "the file " + how, Remedy: "Check that it is a rack file, or split it into several."}
}

func syntaxFault(text string, err error) *Fault {
	fault := &Fault{Line: 1}
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		fault.Line, _ = syntax.Position()
	}
	message := strings.TrimPrefix(err.Error(), "toml: ")
	lines := strings.Split(text, "\n")
	fault.Line = min(max(fault.Line, 1), len(lines))
	fault.Cause, fault.Remedy = explainSyntax(lines[fault.Line-1], message)
	return fault
}

const backslashRemedy = `Put a Windows path in single quotes, as in 'serial:\\.\COM10', or write it with / for \.`

// slips are the usual ways to get a line of TOML wrong, the most telling first.
var slips = []struct {
	pattern       *regexp.Regexp
	cause, remedy string
}{
	{
		regexp.MustCompile(`^[^"'#]*[“”„‘’«»]|^[^"'#]*"[^"]*[“”]\s*(#.*)?$`),
		"there are curly quotes, as a word processor makes", `Retype them as straight quotes: "like this".`,
	},
	{
		regexp.MustCompile(`^([^"'#]|"[^"]*")*[\x{A0}\x{2000}-\x{200F}\x{202F}\x{3000}\x{FEFF}]`),
		"there is a no-break space or another invisible character, as comes with text copied from a page",
		"Retype the line, with ordinary spaces.",
	},
	{regexp.MustCompile(`^[^'#]*"[^"]*\\[^"]`), `in double quotes, \ begins an escape`, backslashRemedy},
	{regexp.MustCompile("^\\s*```"), "this is the fence round an example, and no part of it", "Remove the line."},
	{regexp.MustCompile(`^\s*(;|//)`), "this is not a comment in TOML", "Begin a comment with #."},
	{regexp.MustCompile(`^\s*[\w-]+\s*:`), "a colon follows the key", `Write key = value, as in model = "dveous".`},
	{regexp.MustCompile(`^\s*[\w-]+\s*=\s*(#.*)?$`), "the key has no value", "Give it one, or remove the line."},
	{
		regexp.MustCompile(`^\s*[\w-]+\s*=\s*(True|False|TRUE|FALSE|(?i:yes|no|on))\s*(#.*)?$`),
		"this is not how TOML writes a switch", "Write true or false, in lower case.",
	},
	{
		regexp.MustCompile(`^\s*[\w-]+\s*=\s*(0\d+|0X\w+|\d[\dA-Fa-f]*[hH]|\d+[,. ]\d{3})\s*(#.*)?$`),
		"this is not how TOML writes a number", "Write plain digits with no leading zero, as in 38400, or hex as in 0x8280.",
	},
	{
		regexp.MustCompile(`^\s*[\w-]+\s*=\s*([A-Za-z/]|\d+[A-Za-z])[^"']*$`),
		"the value is not in quotes", `Put text in double quotes, as in model = "dveous".`,
	},
	{
		regexp.MustCompile(`^\s*[\w-]+\s*=\s*("[^"]*|'[^']*)$`),
		"the closing quote is missing", "End the text with the same quote that begins it.",
	},
}

// explainSyntax puts the decoder's message about a line into a user's words.
func explainSyntax(line, message string) (cause, remedy string) {
	cause = "this is not valid TOML: " + strings.Trim(fmt.Sprintf("%.120q", message), `"`)
	if strings.Contains(message, "already") {
		if strings.HasPrefix(strings.TrimSpace(line), "[") {
			return cause, "Write [[device]] and [[device.port]] with double brackets, every time."
		}
		return cause, "Remove one of the two, or add the [[device]] or [[device.port]] line that is missing above this one."
	}
	for _, slip := range slips {
		if slip.pattern.MatchString(line) {
			return slip.cause, slip.remedy
		}
	}
	return cause, `Each line is key = value, [[device]], [[device.port]] or a # comment. Text goes in "quotes".`
}
