package workspace

import (
	"reflect"
	"strings"
	"testing"
)

const sample = "SENSOR3=gate\r\nOUTPUT2=lamp\r\n\r\n" +
	"Watch\r\n  IF gate IS ON THEN Flash\r\n\r\nFlash\r\nSWITCH ON lamp PULSE 20,80\r\n\r\n"

func loaded(t *testing.T, text string) *Workspace {
	t.Helper()
	var w Workspace
	file, err := ReadFile(text)
	if err == nil {
		err = w.Merge(file)
	}
	if err != nil {
		t.Fatal(err)
	}
	return &w
}

func export(w *Workspace) string { return new(w.Listing(HardLabels)).File() }

func TestFilesFromAnyEditorReadTheSame(t *testing.T) {
	for name, text := range map[string]string{
		"as written":      sample,
		"Notepad":         "\uFEFF" + sample,
		"Unix":            strings.ReplaceAll(sample, "\r\n", "\n"),
		"Acorn":           strings.ReplaceAll(sample, "\r\n", "\r"),
		"DOS":             sample + "\x1A",
		"no last ending":  strings.TrimSpace(sample),
		"trailing spaces": strings.ReplaceAll(sample, "\r\n", " \t\r\n"),
		"loose":           "\r\n" + strings.NewReplacer("\r\n\r\n", "\r\n\r\n\r\n", "SENSOR3=", " sensor 3 = ").Replace(sample),
	} {
		if got := export(loaded(t, text)); got != sample {
			t.Errorf("%s: exported %q", name, got)
		}
	}
}

func TestWordProcessorsTextIsTidied(t *testing.T) {
	if got := export(loaded(t, "Go\nPRINT\u00A0\u201Ccafe\u0301\u201D")); got != "\r\nGo\r\nPRINT \"café\"\r\n\r\n" {
		t.Errorf("exported %q", got)
	}
}

func TestBadFileSaysWhyAndChangesNothing(t *testing.T) {
	for text, want := range map[string]string{
		" \r\n":                     "no procedure",
		"G\x00o\x00":                "not plain text",
		"Go\nCLS\n\nWAIT 1":         `line 4: expected the name of a procedure but found "WAIT 1"`,
		"Go\nCLS\n\ngo\nCLS":        "line 4: there are two procedures called go",
		"Go\nPRINT \"€\"":           "line 2: the box has no character '€'",
		"OUTPUT9=x\n":               `"OUTPUT9" cannot be labelled`,
		"OUTPUT1=x\n\nGo\n\nPrint":  "Print is a word of the language",
		strings.Repeat("x", 100000): "at most 60000 bytes",
	} {
		w := loaded(t, sample)
		file, err := ReadFile(text)
		if err == nil {
			err = w.Merge(file)
		}
		if err == nil || !strings.Contains(err.Error(), want) || export(w) != sample {
			t.Errorf("%.30q gave %v, want %q; the box holds %q", text, err, want, export(w))
		}
	}
}

func TestProceduresOutliveTheirLabels(t *testing.T) {
	w := loaded(t, sample)
	for _, label := range []Label{{Source: "OUTPUT2", Name: "bulb"}, {Source: "SENSOR3", Name: ""}} {
		if err := w.SetLabel(label); err != nil {
			t.Fatal(err)
		}
	}
	want := strings.NewReplacer("SENSOR3=gate\r\n", "", "gate", "SENSOR3", "lamp", "bulb").Replace(sample)
	if got := export(w); got != want {
		t.Errorf("exported %q", got)
	}
}

func TestExportNeedsNoSoftLabel(t *testing.T) {
	var w Workspace
	if w.SetLabel(Label{Source: "SENSORA", Name: "TEMP", Soft: true}) != nil || w.Put("Go", "PRINT temp") != nil {
		t.Fatal("refused")
	}
	if got := export(&w); got != "\r\nGo\r\nPRINT SENSORA\r\n\r\n" {
		t.Errorf("exported %q", got)
	}
}

func FuzzReadFile(f *testing.F) {
	f.Add(sample)
	f.Add("\uFEFFOFF=shut\n\nGo\nsw.shut 1\n\nEmpty\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := ReadFile(text)
		if err != nil {
			return
		}
		if again, err := ReadFile(file.File()); len(file.File()) <= MaxFile && (err != nil || !reflect.DeepEqual(again, file)) {
			t.Fatalf("%+v was written and read back as %+v, %v", file, again, err)
		}
		var w Workspace
		if err := w.Merge(file); err != nil && w.Revision != 0 || w.Free() < 0 {
			t.Fatalf("after %v the box holds %+v", err, w)
		}
	})
}
