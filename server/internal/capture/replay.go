package capture

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/textfile"
)

const (
	// stride is the rack time that is run between looks at the context.
	stride = time.Second
	// recentPassages is how much of each line's past is kept, at least, so that a
	// monitor can tell what a reply answers.
	recentPassages = 32
)

// Result tells of a replay that found no difference.
type Result struct {
	Span   time.Duration // of rack time
	Fields devices.Field
	// Inputs counts what was done to the rack, and Outputs what it sent.
	Inputs, Outputs int
	// Cut says why the capture stops short, if it does.
	Cut string
}

// replay is one run through a capture.
type replay struct {
	*reader
	*wiring

	standard   devices.Standard
	player     *engine.Player
	start, now time.Duration
	said       []engine.Entry // by the rack, and not yet found in the capture
	recent     map[string][]passage
	result     Result
}

// Replay plays a capture against fresh models, as fast as it can. It stops at the
// first thing that the rack does otherwise, and returns it as a [*Difference].
func Replay(ctx context.Context, file io.Reader, models []*devices.Model) (Result, error) {
	lines, err := textfile.NewLines(file, maxLine)
	if err != nil {
		return Result{}, err
	}
	r := &replay{reader: &reader{lines: lines}, recent: map[string][]passage{}}
	if err := r.setUp(models); err != nil {
		return Result{}, err
	}
	if err := r.playEvents(ctx); err != nil {
		return Result{}, err
	}
	r.result.Span, r.result.Fields = r.now-r.start, r.standard.FieldAt(r.now)-r.standard.FieldAt(r.start)
	return r.result, nil
}

func (r *replay) setUp(models []*devices.Model) error {
	if err := r.readTitle(); err != nil {
		return err
	}
	spec, err := r.readRack(models)
	if err != nil {
		return err
	}
	start, err := r.readStart(spec)
	if err != nil {
		return err
	}
	if r.player, err = engine.NewPlayer(spec, start); err != nil {
		return fmt.Errorf("the starting state cannot be taken up by %s", printable(err.Error()))
	}
	r.standard, r.start, r.now = spec.Video.Standard, start.Now, start.Now
	r.wiring, err = newWiring(r.player.Rack(), spec)
	return err
}

func (r *replay) playEvents(ctx context.Context) error {
	closed := false
	for !r.ended {
		e, err := r.nextEvent(closed)
		if err != nil {
			return r.fault(err)
		}
		if err := r.play(ctx, &e); err != nil {
			return err
		}
		closed = e.Kind == 0
		if err := r.advance(); err != nil {
			return err
		}
	}
	switch {
	case r.torn != 0:
		r.result.Cut = fmt.Sprintf("line %d has no line end, so it may be incomplete, and was left out", r.torn)
	case !closed:
		r.result.Cut = "it has no end line"
	}
	return nil
}

func (r *replay) nextEvent(closed bool) (event, error) {
	e, err := r.parseEvent(r.line, r.standard)
	switch {
	case closed:
		return e, errors.New("the capture has ended before this line: move the end below it")
	case err != nil:
		return e, err
	case e.At < r.now:
		return e, fmt.Errorf("the time goes back, from %s to %s", formatTime(r.now), formatTime(e.At))
	case e.At-r.start > MaxSpan:
		return e, fmt.Errorf("the time is more than %.0f hours after the start", MaxSpan.Hours())
	}
	return e, nil
}

func (r *replay) play(ctx context.Context, e *event) error {
	if e.word == wordCut {
		r.result.Cut = shorten(printable(e.Text), maxWords)
		return nil // what the rack said last may be missing, and that is no difference
	}
	if err := r.runTo(ctx, e.At); err != nil {
		return err
	}
	switch {
	case e.Kind == engine.Said && len(r.said) > 0 && same(&r.said[0], &e.Entry):
		r.said = r.said[1:]
		r.result.Outputs++
	case e.Kind == engine.Said || len(r.said) > 0:
		return r.difference(e)
	case e.word == wordEnd:
	default:
		r.result.Inputs++
		if err := r.player.Do(e.Entry); err != nil {
			return r.fault(err)
		}
	}
	r.remember(&e.Entry)
	return nil
}

// runTo runs the rack up to a time, unless it says something before then: the
// capture has nothing there, so that is a difference already.
func (r *replay) runTo(ctx context.Context, t time.Duration) error {
	for len(r.said) == 0 {
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("interrupted at line %d: %w", r.lines.Number, err)
		}
		r.now = min(t, r.now+stride)
		r.player.RunTo(r.now, func(e engine.Entry) bool {
			if e.Kind == engine.Said {
				r.said = append(r.said, e)
			}
			return len(r.said) == 0 || r.said[0].At == t
		})
		if r.now == t {
			break
		}
	}
	return nil
}

func same(a, b *engine.Entry) bool {
	return a.At == b.At && a.Device == b.Device && a.Name == b.Name && slices.Equal(a.Symbols, b.Symbols)
}

func (r *replay) remember(e *engine.Entry) {
	on, passed := r.trace(e)
	if on == nil || len(passed.symbols) > engine.MaxInjected {
		return
	}
	recent := r.recent[on.line]
	if len(recent) == 2*recentPassages {
		recent = slices.Delete(recent, 0, recentPassages)
	}
	r.recent[on.line] = append(recent, passed)
}

// String sums the replay up in a sentence or two.
func (r Result) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "No difference in %.3f s of rack time. Fields: %d, inputs: %d, outputs compared: %d.",
		r.Span.Seconds(), r.Fields, r.Inputs, r.Outputs)
	if r.Cut != "" {
		fmt.Fprintf(&text, "\nThe capture stops short: %s.", r.Cut)
	}
	return text.String()
}
