package workspace

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// MaxFile is the size in bytes of the largest procedure file.
const MaxFile = 60000

// A procedure file is plain text:
//
//	OUTPUT2=lamp      a line for each hard label
//	                  a blank line
//	Flash             then each procedure: its name,
//	SWITCH ON lamp    its lines,
//	                  and a blank line

// tidier undoes what editors add: a byte order mark, their own line endings, the
// end-of-file character of DOS, and the spaces and quotes of a word processor.
var tidier = strings.NewReplacer(
	"\uFEFF", "", "\r\n", "\n", "\r", "\n", "\x1A", "", "\u00A0", " ",
	"\u201C", `"`, "\u201D", `"`, "\u2018", "'", "\u2019", "'", "\u2013", "-",
)

// Tidy returns text from an editor as the box would have it.
func Tidy(text string) string { return tidier.Replace(norm.NFC.String(text)) }

// ReadFile reads a procedure file. It checks the form of the file; whether a box
// will take the names is for that box to say.
func ReadFile(text string) (Contents, error) {
	switch {
	case len(text) > MaxFile:
		return Contents{}, fmt.Errorf("a procedure file has at most %d bytes", MaxFile)
	case strings.Contains(text, "\x00"):
		return Contents{}, errors.New("this is not plain text: save the file as UTF-8")
	}
	var file Contents
	inProcedure := false
	for i, line := range strings.Split(Tidy(text), "\n") {
		line = strings.TrimRight(line, " \t")
		err := CheckLine(line)
		switch {
		case err != nil:
		case line == "":
			inProcedure = false
		case inProcedure:
			last := &file.Procedures[len(file.Procedures)-1]
			last.Lines = append(last.Lines, line)
		default:
			inProcedure, err = file.readHeading(strings.TrimSpace(line))
		}
		if err != nil {
			return Contents{}, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	if len(file.Procedures)+len(file.Labels) == 0 {
		return Contents{}, errors.New("the file holds no procedure and no label")
	}
	return file, nil
}

// readHeading reads a label or the name of a procedure, and reports whether it
// was a name.
func (c *Contents) readHeading(line string) (bool, error) {
	if source, name, isLabel := strings.Cut(line, "="); isLabel && len(c.Procedures) == 0 {
		c.Labels = append(c.Labels, Label{Source: strings.TrimSpace(source), Name: strings.TrimSpace(name)})
		return false, nil
	}
	if strings.ContainsAny(line, " \t=") {
		return false, fmt.Errorf("expected the name of a procedure but found %.30q: a blank line ends a procedure", line)
	}
	if c.index(line) >= 0 {
		return false, fmt.Errorf("there are two procedures called %.20s", line)
	}
	c.Procedures = append(c.Procedures, Procedure{Name: line})
	return true, nil
}

// File writes a procedure file, with the line endings of Windows, where the
// hosts that read it run.
func (c *Contents) File() string {
	var lines []string
	for _, label := range c.Labels {
		if !label.Soft {
			lines = append(lines, label.Source+"="+label.Name)
		}
	}
	lines = append(lines, "")
	for _, p := range c.Procedures {
		lines = append(append(append(lines, p.Name), p.Lines...), "")
	}
	return strings.Join(lines, "\r\n") + "\r\n"
}
