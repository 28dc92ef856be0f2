package workspace

import (
	"slices"
	"strings"

	"fieldrack/devices/internal/smartbox/syntax"
	wire "fieldrack/devices/internal/wire/albertlink"
)

// Label is another name for a port or a keyword. A person makes a hard label; a
// host makes a soft one, for the sensor that it finds in a socket.
type Label struct {
	Source string `json:"source"`
	Name   string `json:"name"`
	Soft   bool   `json:"soft"`
}

// SourceOf returns what a word is the label of, or "".
func (c *Contents) SourceOf(word string) string {
	for _, label := range c.Labels {
		if strings.EqualFold(label.Name, word) {
			return label.Source
		}
	}
	return ""
}

func (c *Contents) labelIndex(source string) int {
	return slices.IndexFunc(c.Labels, func(l Label) bool { return l.Source == source })
}

// SetLabel writes a label. One with no name removes the source's label. A soft
// label gives its name up to any other, since its sensor may have been moved.
func (w *Workspace) SetLabel(label Label) error {
	source := syntax.Source(label.Source)
	if source == "" {
		return refuse(wire.LabelBadSource, "%.20q cannot be labelled", label.Source)
	}
	label.Source = source
	if err := w.checkLabel(label); err != nil {
		return err
	}
	i := w.labelIndex(source)
	switch {
	case i >= 0 && label.Soft && !w.Labels[i].Soft:
		return refuse(wire.LabelIsHard, "%s has a hard label", source)
	case i < 0 && label.Name == "", i >= 0 && w.Labels[i] == label:
		return nil
	case i < 0:
		w.Labels = append(w.Labels, label)
	case label.Name == "":
		w.Labels = slices.Delete(w.Labels, i, i+1)
	default:
		w.Labels[i] = label
	}
	w.Labels = slices.DeleteFunc(w.Labels, func(l Label) bool {
		return l.Source != source && strings.EqualFold(l.Name, label.Name)
	})
	w.changed(wire.AlteredLabels)
	return nil
}

func (w *Workspace) checkLabel(label Label) error {
	name, holder := label.Name, w.SourceOf(label.Name)
	switch {
	case name == "":
		return nil
	case len(name) > MaxName:
		return refuse(wire.LabelTooLong, "a label has at most %d characters", MaxName)
	case badName(name) != "":
		return refuse(wire.LabelBad, "%s", badName(name))
	case syntax.IsSocketName(name):
		return refuse(wire.LabelBad, "A to D name the motors and sensors")
	case w.index(name) >= 0:
		return refuse(wire.LabelIsProcedure, "%s is a procedure", name)
	case holder != "" && holder != label.Source && !w.Labels[w.labelIndex(holder)].Soft:
		return refuse(wire.LabelBad, "%s is the label of %s", name, holder)
	default:
		return nil
	}
}

// Form is a way of writing lines. Its bits are combined with |.
type Form uint8

// The forms.
const (
	Bare       Form = 0
	HardLabels Form = 1 << iota
	SoftLabels
	Marked // with token marks, for a host

	Labelled = HardLabels | SoftLabels
)

// Write writes a line out in full, in a form.
func (c *Contents) Write(line string, form Form) string {
	return syntax.Steady(line, syntax.Style{
		SourceOf: c.SourceOf, Marked: form&Marked != 0,
		LabelOf: func(source string) string {
			i := c.labelIndex(source)
			if i >= 0 && (c.Labels[i].Soft && form&SoftLabels != 0 || !c.Labels[i].Soft && form&HardLabels != 0) {
				return c.Labels[i].Name
			}
			return ""
		},
	})
}

// List writes out a procedure.
func (c *Contents) List(p Procedure, form Form) Procedure {
	lines := make([]string, len(p.Lines))
	for i, line := range p.Lines {
		lines[i] = c.Write(line, form)
	}
	return Procedure{Name: p.Name, Lines: lines}
}

// Listing writes out every procedure.
func (c *Contents) Listing(form Form) Contents {
	listing := c.Clone()
	for i, p := range listing.Procedures {
		listing.Procedures[i] = c.List(p, form)
	}
	return listing
}
