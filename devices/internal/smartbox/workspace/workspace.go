// Package workspace is the SmartBox's memory of procedures and labels, and the
// plain-text files that hosts keep them in.
package workspace

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"fieldrack/devices/internal/smartbox/syntax"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// The limits.
const (
	Memory        = 20000 // bytes for procedures: one for each character and each line
	MaxProcedures = 100
	MaxName       = 15 // of a procedure or a label
	MaxLine       = 255
)

// Procedure is a name and its lines.
type Procedure struct {
	Name  string   `json:"name"`
	Lines []string `json:"lines"`
}

// Contents is all that a box holds, or a file.
type Contents struct {
	Procedures []Procedure `json:"procedures"`
	Labels     []Label     `json:"labels"`
}

// Workspace holds procedures in the order that they were made. Their lines are
// kept without labels, so that a procedure outlives a change of label.
type Workspace struct {
	Contents

	// Revision counts the changes.
	Revision int `json:"revision"`
	// Altered gathers the bits of the next Altered event.
	Altered byte `json:"altered"`
}

// RefusedError is a refusal, with the result code that a host is given for it.
type RefusedError struct {
	Code   byte
	Reason string
}

func (e *RefusedError) Error() string { return e.Reason }

func refuse(code byte, format string, args ...any) error {
	return &RefusedError{Code: code, Reason: fmt.Sprintf(format, args...)}
}

func (c *Contents) index(name string) int {
	return slices.IndexFunc(c.Procedures, func(p Procedure) bool { return strings.EqualFold(p.Name, name) })
}

// Find returns the procedure of that name, in any case.
func (c *Contents) Find(name string) (Procedure, bool) {
	if i := c.index(name); i >= 0 {
		return c.Procedures[i], true
	}
	return Procedure{}, false
}

// Names lists the procedures.
func (c *Contents) Names() []string {
	names := make([]string, len(c.Procedures))
	for i, p := range c.Procedures {
		names[i] = p.Name
	}
	return names
}

// Clone returns a copy that can be changed by itself. Lines are never changed in
// place, so they are shared.
func (c *Contents) Clone() Contents {
	return Contents{Procedures: append([]Procedure{}, c.Procedures...), Labels: append([]Label{}, c.Labels...)}
}

// Free returns the bytes of memory that are left.
func (w *Workspace) Free() int {
	free := Memory
	for _, p := range w.Procedures {
		free -= p.size()
	}
	return free
}

func (p Procedure) size() int {
	size := len(p.Name) + 1
	for _, line := range p.Lines {
		size += utf8.RuneCountInString(line) + 1
	}
	return size
}

// CheckName says why a procedure cannot have a name.
func (w *Workspace) CheckName(name string) error {
	if len(name) > MaxName {
		return refuse(wire.PutBadName, "a name has at most %d characters", MaxName)
	}
	if reason := badName(name); reason != "" {
		return refuse(wire.PutBadName, "%s", reason)
	}
	if source := w.SourceOf(name); source != "" {
		return refuse(wire.PutBadName, "%s is the label of %s", name, source)
	}
	return nil
}

func badName(name string) string {
	switch {
	case syntax.IsName(name):
		return ""
	case syntax.KeywordNamed(name) != "" || syntax.Source(name) == strings.ToUpper(name) && name != "":
		return name + " is a word of the language"
	default:
		return fmt.Sprintf("%q is not a name: start with a letter, and use letters, digits and _", name)
	}
}

// CheckLine says why the box cannot hold a line.
func CheckLine(line string) error {
	if utf8.RuneCountInString(line) > MaxLine {
		return fmt.Errorf("a line has at most %d characters", MaxLine)
	}
	for _, r := range line {
		if !wire.Printable(r) && r != '\t' {
			return fmt.Errorf("the box has no character %q", r)
		}
	}
	return nil
}

// Put stores a procedure, in place of any of that name. Its text need not be a
// sound program: faults are found when it runs.
func (w *Workspace) Put(name, text string) error {
	if err := w.CheckName(name); err != nil {
		return err
	}
	if len(text) > 3*Memory {
		return refuse(wire.PutNoRoom, "%s is bigger than the box's memory", name)
	}
	p := Procedure{Name: name, Lines: wire.Lines(wire.Unmark(text))}
	for i, line := range p.Lines {
		p.Lines[i] = w.Write(line, Bare)
		if err := CheckLine(p.Lines[i]); err != nil {
			return refuse(wire.PutBadData, "line %d of %s: %v", i+1, name, err)
		}
	}
	i, free := w.index(name), w.Free()
	if i >= 0 {
		free += w.Procedures[i].size()
	}
	switch {
	case p.size() > free:
		return refuse(wire.PutNoRoom, "%s needs %d bytes, and %d are free", name, p.size(), free)
	case i < 0 && len(w.Procedures) == MaxProcedures:
		return refuse(wire.PutNoRoom, "the box holds at most %d procedures", MaxProcedures)
	case i < 0:
		w.Procedures = append(w.Procedures, p)
		w.changed(wire.AlteredProcedures)
	case w.Procedures[i].Name != name:
		w.Procedures[i] = p
		w.changed(wire.AlteredProcedures)
	case !slices.Equal(w.Procedures[i].Lines, p.Lines):
		w.Procedures[i] = p
		w.changed(0)
	}
	return nil
}

// Missing is the error for a procedure that does not exist.
func Missing(name string) error { return fmt.Errorf("there is no procedure %.20s", name) }

// Delete removes a procedure.
func (w *Workspace) Delete(name string) error {
	i := w.index(name)
	if i < 0 {
		return Missing(name)
	}
	w.Procedures = slices.Delete(w.Procedures, i, i+1)
	w.changed(wire.AlteredProcedures)
	return nil
}

// Clear removes every procedure and hard label. Soft labels name the sensors
// that are plugged in, so they stay.
func (w *Workspace) Clear() {
	w.Procedures = nil
	w.Labels = slices.DeleteFunc(w.Labels, func(l Label) bool { return !l.Soft })
	w.changed(wire.AlteredProcedures | wire.AlteredLabels)
}

// Merge adds the contents of a file: all of them, or none.
func (w *Workspace) Merge(file Contents) error {
	trial := *w
	trial.Contents = w.Clone()
	for _, label := range file.Labels {
		if source := trial.SourceOf(label.Name); source != "" && source != syntax.Source(label.Source) {
			_ = trial.SetLabel(Label{Source: source}) // the name moves; a source in use cannot be refused
		}
		if err := trial.SetLabel(label); err != nil {
			return err
		}
	}
	for _, p := range file.Procedures {
		if err := trial.Put(p.Name, wire.Body(p.Lines)); err != nil {
			return err
		}
	}
	*w = trial
	return nil
}

func (w *Workspace) changed(altered byte) {
	w.Revision++
	w.Altered |= altered
}
