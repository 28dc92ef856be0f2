package capture

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
)

const (
	// flushInterval is the most that a killed server loses of a capture.
	flushInterval = 100 * time.Millisecond
	// closingRoom is kept free under the size limit, for the last line.
	closingRoom = 256
)

// recorder writes one recording to its file, on a goroutine of its own.
type recorder struct {
	scribe

	name      string
	limits    Limits
	recording *engine.Recording
	file      *os.File
	out       *bufio.Writer
	size      int64
	last      time.Duration // the time of the last line
	done      chan struct{} // closed once the file is
	err       error         // may be read then
}

func newRecorder(rack *engine.Rack, recording *engine.Recording, limits Limits) (*recorder, error) {
	wiring, err := newWiring(rack, recording.Spec)
	return &recorder{
		scribe: scribe{wiring: wiring, standard: recording.Spec.Video.Standard, monitors: map[string]devices.Monitor{}},
		limits: limits, recording: recording, last: recording.Start.Now, done: make(chan struct{}),
	}, err
}

// begin makes the file, and returns once its head is written.
func (r *recorder) begin(path, head string) (err error) {
	if r.size = int64(len(head)); r.size+closingRoom > r.limits.Size {
		return &engine.RefusedError{
			Reason: fmt.Sprintf("what the units have stored is more than the %d MB that a capture holds", r.limits.Size>>20),
		}
	}
	if r.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); err != nil {
		return err
	}
	if _, err := r.file.WriteString(head); err != nil {
		return errors.Join(err, r.file.Close(), os.Remove(path))
	}
	r.out = bufio.NewWriter(r.file)
	return nil
}

// run writes until the recording ends, a limit is reached or the disk fails.
func (r *recorder) run(ctx context.Context) {
	defer close(r.done)
	defer context.AfterFunc(ctx, r.recording.Stop)()
	defer time.AfterFunc(r.limits.Span-time.Second, r.recording.Stop).Stop()

	last := r.copyEntries(ctx)
	r.recording.Stop()
	_, _ = r.out.WriteString(last) // the writer keeps its first error for Flush
	r.err = errors.Join(r.out.Flush(), r.file.Sync(), r.file.Close())
}

// copyEntries returns the line that closes the capture.
func (r *recorder) copyEntries(ctx context.Context) string {
	flush := time.NewTicker(flushInterval)
	defer flush.Stop()
	for {
		select {
		case <-flush.C:
			if r.out.Flush() != nil {
				return ""
			}
		case entry, open := <-r.recording.Entries:
			if !open {
				return r.closingLine(ctx)
			}
			if reason := r.write(&entry); reason != "" {
				return r.cut(reason)
			}
		}
	}
}

// write returns why the entry does not fit, if it does not.
func (r *recorder) write(entry *engine.Entry) (reason string) {
	line := r.line(entry)
	if r.size += int64(len(line)); r.size+closingRoom > r.limits.Size {
		return fmt.Sprintf("it reached its limit of %d bytes", r.limits.Size)
	}
	if r.late(entry.At) {
		return r.tooLong()
	}
	_, _ = r.out.WriteString(line) // the writer keeps its first error for Flush
	r.last = entry.At
	return ""
}

// late can be true before the timer fires, in a rack that is stepped.
func (r *recorder) late(t time.Duration) bool { return t-r.recording.Start.Now > r.limits.Span }

func (r *recorder) tooLong() string {
	return fmt.Sprintf("it reached its limit of %.0f minutes", r.limits.Span.Minutes())
}

func (r *recorder) closingLine(ctx context.Context) string {
	switch {
	case ctx.Err() != nil:
		return r.cut("the server was stopped")
	case r.recording.Reason != "":
		return r.cut(r.recording.Reason)
	case r.late(r.recording.End):
		return r.cut(r.tooLong())
	default:
		return r.stamp(r.recording.End, wordEnd)
	}
}

func (r *recorder) cut(reason string) string { return r.stamp(r.last, wordCut+" "+quote(reason)) }
