package practice

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/drill"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/textfile"
	"fieldrack/store"
)

const (
	// MaxUploaded is the most uploaded drills that a server holds.
	MaxUploaded = 200
	// proofTime bounds the trial of one drill.
	proofTime = 30 * time.Second
)

// Origin is where a drill came from.
type Origin string

// The origins.
const (
	Shipped  Origin = "shipped"
	Folder   Origin = "folder"
	Uploaded Origin = "uploaded"
)

// Entry is a drill in the library.
type Entry struct {
	*drill.Drill

	Origin Origin
}

// Library holds every drill.
type Library struct {
	// Faults says why each drill that was left out at the start was.
	Faults []string

	store  *store.Store
	models []*devices.Model

	edits   sync.Mutex // held through a change, its trial and the disk included
	mu      sync.Mutex
	entries []Entry // by level
}

// OpenLibrary gathers the shipped drills, those in some folders, and those that
// were uploaded. A faulty one is left out, so that the rest of a class can go on.
func OpenLibrary(ctx context.Context, s *store.Store, models []*devices.Model, folders []string) (*Library, error) {
	l := &Library{store: s, models: models}
	shipped, err := drill.Shipped(models)
	if err != nil {
		return nil, err
	}
	for _, d := range shipped {
		l.enter(Entry{d, Shipped})
	}
	for _, folder := range folders {
		if err := l.readFolder(ctx, folder); err != nil {
			return nil, fmt.Errorf("cannot read the folder of drills: %w", err)
		}
	}
	uploaded, err := s.Drills(ctx)
	for _, id := range slices.Sorted(maps.Keys(uploaded)) {
		d, err := drill.Parse([]byte(uploaded[id]), models)
		l.admit("the uploaded drill "+id, Entry{d, Uploaded}, err)
	}
	return l, err
}

func (l *Library) readFolder(ctx context.Context, folder string) error {
	files, err := os.ReadDir(folder)
	for _, file := range files {
		name := file.Name()
		if strings.EqualFold(filepath.Ext(name), ".toml") && !strings.HasPrefix(name, ".") {
			d, err := CheckFile(ctx, filepath.Join(folder, name), l.models)
			l.admit(filepath.Join(folder, name), Entry{d, Folder}, err)
		}
	}
	return err
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, drill.MaxSize+1))
}

var stepKey = regexp.MustCompile(`(?m)^\s*(\[+\s*step\s*\]|step\s*=)`)

// IsDrillFile tells a drill's file from a rack file, even if it is faulty.
func IsDrillFile(path string) bool {
	data, _ := readFile(path) // whoever reads it next says why it cannot be read
	if text, err := textfile.Decode(data); err == nil {
		return stepKey.MatchString(text)
	}
	return stepKey.Match(data)
}

// CheckFile reads a drill's file, and tries the drill out.
func CheckFile(ctx context.Context, path string, models []*devices.Model) (*drill.Drill, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return check(ctx, data, models)
}

func check(ctx context.Context, data []byte, models []*devices.Model) (*drill.Drill, error) {
	d, err := drill.Parse(data, models)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, proofTime)
	defer cancel()
	if err = drill.Prove(ctx, d, models); errors.Is(err, context.DeadlineExceeded) {
		return nil, devices.BadInput("the drill could not be tried out in %.0f seconds: make it shorter", proofTime.Seconds())
	}
	return d, err
}

func (l *Library) admit(where string, entry Entry, err error) {
	if err == nil {
		if other, taken := l.find(entry.ID); taken {
			err = errTaken(other)
		}
	}
	if err != nil {
		l.Faults = append(l.Faults, fmt.Sprintf("%s, %v", where, err))
		return
	}
	l.enter(entry)
}

func errTaken(other Entry) error {
	return refuse("the id %q is that of %q (%s): give this drill another", other.ID, other.Name, other.Origin)
}

func (l *Library) enter(entry Entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = slices.DeleteFunc(slices.Clone(l.entries), func(e Entry) bool { return e.ID == entry.ID })
	l.entries = append(l.entries, entry)
	slices.SortStableFunc(l.entries, func(a, b Entry) int { return a.Level - b.Level })
}

// List returns every drill, the easiest first. It must not be changed.
func (l *Library) List() []Entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.entries
}

func (l *Library) find(id string) (entry Entry, found bool) {
	entries := l.List()
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.ID == id }); i >= 0 {
		return entries[i], true
	}
	return Entry{}, false
}

// Get returns one drill.
func (l *Library) Get(id string) (Entry, error) {
	entry, found := l.find(id)
	if !found {
		return Entry{}, engine.NotFound("drill", id)
	}
	return entry, nil
}

// after returns the id of the drill that follows one, or "" for the last.
func (l *Library) after(id string) string {
	entries := l.List()
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.ID == id }); i+1 < len(entries) {
		return entries[i+1].ID
	}
	return ""
}

// Upload adds a drill, in place of an uploaded one with the same id. Attempts
// that have begun go on with the old one.
func (l *Library) Upload(ctx context.Context, data []byte) (Entry, error) {
	l.edits.Lock()
	defer l.edits.Unlock()
	d, err := check(ctx, data, l.models)
	if err != nil {
		return Entry{}, err
	}
	others := slices.DeleteFunc(slices.Clone(l.List()), func(e Entry) bool { return e.Origin != Uploaded || e.ID == d.ID })
	if len(others) >= MaxUploaded {
		return Entry{}, refuse("the server has its limit of %d uploaded drills: delete one first", MaxUploaded)
	}
	if old, found := l.find(d.ID); found && old.Origin != Uploaded {
		return Entry{}, errTaken(old)
	}
	if err := l.store.PutDrill(ctx, d.ID, d.File); err != nil {
		return Entry{}, err
	}
	l.enter(Entry{d, Uploaded})
	return Entry{d, Uploaded}, nil
}

// Delete removes an uploaded drill.
func (l *Library) Delete(ctx context.Context, id string) error {
	l.edits.Lock()
	defer l.edits.Unlock()
	entry, err := l.Get(id)
	if err != nil {
		return err
	}
	if entry.Origin != Uploaded {
		return refuse("only an uploaded drill can be deleted")
	}
	if err := l.store.DeleteDrill(ctx, id); err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = slices.DeleteFunc(slices.Clone(l.entries), func(e Entry) bool { return e.ID == id })
	return nil
}
