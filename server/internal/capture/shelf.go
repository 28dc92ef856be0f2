package capture

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"fieldrack/server/internal/engine"
)

// Limits bounds the captures on a shelf. At a limit a recording ends or is
// refused: no capture is ever deleted to make room.
type Limits struct {
	Size  int64         // bytes in one capture
	Span  time.Duration // of one capture
	Count int           // captures of one rack
	Total int64         // bytes in all, with each running capture counted as full
}

// The limits for shared racks, and for practice racks.
var (
	SharedLimits   = Limits{Size: 64 << 20, Span: MaxSpan, Count: 20, Total: 2 << 30}
	PracticeLimits = Limits{Size: 4 << 20, Span: time.Hour, Count: 3, Total: 512 << 20}
)

// Info describes a capture.
type Info struct {
	Name      string    `json:"name"`
	Bytes     int64     `json:"bytes"`
	Written   time.Time `json:"written" jsonschema:"When its last line was written."`
	Recording bool      `json:"recording"`
	Cut       string    `json:"cut,omitempty" jsonschema:"Why it stops short, if it does. It replays up to there."`
}

// Shelf keeps captures as files, in a folder for each rack.
type Shelf struct {
	Dir     string
	Data    string // paths in a rack's description are written relative to this
	Limits  Limits
	Version string // of the program
	Log     *slog.Logger
	// Go runs a task that must end with its context, and that the server waits for.
	Go func(task func(context.Context))

	mu      sync.Mutex
	running map[string]*recorder // by rack
}

const ending = ".capture"

var namePattern = regexp.MustCompile(`^[\w-][\w.-]{0,120}\.capture$`)

func refuse(format string, args ...any) error {
	return &engine.RefusedError{Reason: fmt.Sprintf(format, args...)}
}

// Start begins a capture of a rack.
func (s *Shelf) Start(ctx context.Context, rack *engine.Rack) (Info, error) {
	recording, err := rack.Record(ctx) // it may wait for a quiet moment, so it comes before the lock
	if err != nil {
		return Info{}, err
	}
	r, err := s.begin(rack, recording)
	if err != nil {
		recording.Stop()
		return Info{}, err
	}
	return s.describe(rack.ID(), r.name)
}

func (s *Shelf) begin(rack *engine.Rack, recording *engine.Recording) (*recorder, error) {
	id, now := rack.ID(), time.Now().UTC()
	if last := s.recorder(id); last != nil {
		<-last.done // its recording has ended, or the rack would not have begun this one
	}
	r, err := newRecorder(rack, recording, s.Limits)
	if err != nil {
		return nil, err
	}
	remark := fmt.Sprintf("Recorded at %s by Fieldrack %s.", now.Format(time.RFC3339), s.Version)
	head := formatHead(recording.Spec, recording.Start, s.Data, remark)

	s.mu.Lock()
	defer s.mu.Unlock()
	if r.name, err = s.makeRoom(id, now); err != nil {
		return nil, err
	}
	if err := r.begin(filepath.Join(s.Dir, id, r.name), head); err != nil {
		return nil, err
	}
	if s.running == nil {
		s.running = map[string]*recorder{}
	}
	s.running[id] = r
	s.Go(func(ctx context.Context) {
		if r.run(ctx); r.err != nil {
			s.Log.Error("a capture could not be written to its end", "rack", id, "capture", r.name, "error", r.err)
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.running[id] == r {
			delete(s.running, id)
		}
	})
	return r, nil
}

// makeRoom checks the limits, and returns a name that is free.
func (s *Shelf) makeRoom(rack string, now time.Time) (string, error) {
	names, err := s.names(rack)
	if err != nil {
		return "", err
	}
	if len(names) >= s.Limits.Count {
		return "", refuse("the rack has its limit of %d captures: delete one first", s.Limits.Count)
	}
	if s.used()+s.Limits.Size > s.Limits.Total {
		return "", refuse("the server's captures fill their limit of %d MB: delete some first", s.Limits.Total>>20)
	}
	stem := rack + now.Format("-20060102-150405")
	name := stem + ending
	for n := 2; slices.Contains(names, name); n++ {
		name = fmt.Sprintf("%s_%d%s", stem, n, ending)
	}
	return name, os.MkdirAll(filepath.Join(s.Dir, rack), 0o700)
}

func (s *Shelf) used() (total int64) {
	paths, _ := fs.Glob(os.DirFS(s.Dir), "*/*"+ending) // the pattern is sound
	for _, path := range paths {
		rack, name, _ := strings.Cut(path, "/")
		if r := s.running[rack]; r != nil && r.name == name {
			total += s.Limits.Size
		} else if info, err := os.Stat(filepath.Join(s.Dir, path)); err == nil {
			total += info.Size()
		}
	}
	return total
}

// recorder returns what is still writing a rack's capture, or nil.
func (s *Shelf) recorder(rack string) *recorder {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.running[rack]
	if r == nil {
		return nil
	}
	select {
	case <-r.done:
		return nil
	default:
		return r
	}
}

// Stop ends a rack's capture, and returns once it is on the disk.
func (s *Shelf) Stop(rack string) (Info, error) {
	r := s.recorder(rack)
	if r == nil {
		return Info{}, refuse("the rack is not being recorded")
	}
	r.recording.Stop()
	if <-r.done; r.err != nil {
		return Info{}, fmt.Errorf("%w: %w", engine.ErrNotStored, r.err)
	}
	return s.describe(rack, r.name)
}

func (s *Shelf) names(rack string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(s.Dir, rack))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if entry.Type().IsRegular() && namePattern.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names, nil
}

// List returns a rack's captures, the newest first.
func (s *Shelf) List(rack string) ([]Info, error) {
	names, err := s.names(rack)
	list := []Info{}
	for _, name := range slices.Backward(names) {
		if info, err := s.describe(rack, name); err == nil { // or it has just been deleted
			list = append(list, info)
		}
	}
	return list, err
}

func (s *Shelf) describe(rack, name string) (Info, error) {
	r := s.recorder(rack)
	file, err := s.Open(rack, name)
	if err != nil {
		return Info{}, err
	}
	defer file.Close()
	stat, err := file.Stat()
	if err != nil {
		return Info{}, err
	}
	info := Info{Name: name, Bytes: stat.Size(), Written: stat.ModTime().UTC(), Recording: r != nil && r.name == name}
	if !info.Recording {
		tail := make([]byte, min(info.Bytes, closingRoom))
		n, _ := file.ReadAt(tail, info.Bytes-int64(len(tail))) // what cannot be read has no end line
		info.Cut = whyCut(string(tail[:n]))
	}
	return info, nil
}

// whyCut reads a capture's last line.
func whyCut(tail string) string {
	tail = strings.TrimSpace(tail)
	last := tail[strings.LastIndexByte(tail, '\n')+1:]
	if isEnd(last) {
		return ""
	}
	if parts := strings.SplitN(last, " ", 4); len(parts) == 4 && parts[2] == wordCut {
		return (&words{rest: parts[3]}).word("the reason")
	}
	return "the server was killed, or its disk failed"
}

// Open opens a capture for reading.
func (s *Shelf) Open(rack, name string) (*os.File, error) {
	if !namePattern.MatchString(name) {
		return nil, engine.NotFound("capture", name)
	}
	file, err := os.OpenInRoot(filepath.Join(s.Dir, rack), name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, engine.NotFound("capture", name)
	}
	return file, err
}

// Delete removes a capture that has ended.
func (s *Shelf) Delete(rack, name string) error {
	info, err := s.describe(rack, name)
	if err != nil {
		return err
	}
	if info.Recording {
		return refuse("the capture is still being recorded: stop it first")
	}
	return os.Remove(filepath.Join(s.Dir, rack, name))
}

// Sweep removes the captures of every rack that has gone.
func (s *Shelf) Sweep(exists func(rack string) bool) {
	folders, _ := os.ReadDir(s.Dir) // with no folder there is nothing to do
	for _, folder := range folders {
		if exists(folder.Name()) {
			continue
		}
		if err := os.RemoveAll(filepath.Join(s.Dir, folder.Name())); err != nil {
			s.Log.Warn("removing the captures of a rack that has gone", "rack", folder.Name(), "error", err)
		}
	}
}
