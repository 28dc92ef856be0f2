package practice

import (
	"context"
	"log/slog"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/drill"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/racks"
	"fieldrack/store"
)

const (
	// awayTime is how long a drill waits for a trainee whose page has gone, as when
	// a tablet locks its screen. Its rack may sleep after that, which ends the attempt.
	awayTime = 15 * time.Minute
	// breather bounds how often a busy rack is looked at.
	breather = 20 * time.Millisecond
	// curtain is the time in which a page is drawn again before a solution is played.
	curtain = 2500 * time.Millisecond
)

// Coach follows each person's attempt at a drill. A rack that runs none costs it nothing.
type Coach struct {
	manager *racks.Manager
	library *Library
	log     *slog.Logger
	life    context.Context

	desks    sync.Map // of *desk, by the id of the drill rack
	revision atomic.Int64

	mu      sync.Mutex // so that no follower starts once Close has begun to wait
	closed  bool
	follows sync.WaitGroup
}

// desk is where one person's attempts are worked on.
type desk struct {
	mu      sync.Mutex // held through a change, disk included; never under a rack's lock
	attempt *attempt

	posted atomic.Pointer[posting]
	seen   atomic.Int64 // when someone last asked, in Unix seconds
}

// posting is an attempt as others see it, without waiting for its desk.
type posting struct {
	Status

	stepBegan    time.Time
	stepMistakes int
	replaced     chan struct{}
}

// NewCoach returns a coach that works until ctx ends, and must then be closed.
func NewCoach(ctx context.Context, manager *racks.Manager, library *Library) (*Coach, error) {
	c := &Coach{manager: manager, library: library, log: manager.Log, life: ctx}
	c.revision.Store(time.Now().UnixMilli()) // so that a page from before a restart sees a change
	return c, manager.Store.LeaveAttempts(ctx)
}

// Close waits until the attempts that were running have been stored.
func (c *Coach) Close() {
	c.mu.Lock()
	c.closed = true
	c.mu.Unlock()
	c.follows.Wait()
}

func (c *Coach) desk(owner string) *desk {
	found, _ := c.desks.LoadOrStore(DrillRackID(owner), &desk{})
	d, _ := found.(*desk)
	d.seen.Store(time.Now().Unix())
	return d
}

// posted returns nil if nothing has been attempted on a rack since the server started.
func (c *Coach) posted(rack string) (*desk, *posting) {
	found, _ := c.desks.Load(rack)
	if d, ok := found.(*desk); ok {
		return d, d.posted.Load()
	}
	return nil, nil
}

// KeepsAwake reports whether a rack has a drill that its trainee may come back to.
func (c *Coach) KeepsAwake(rack *engine.Rack) bool {
	d, p := c.posted(rack.ID())
	return p != nil && p.Outcome == Running && time.Since(time.Unix(d.seen.Load(), 0)) < awayTime
}

// Start begins an attempt, on a fresh drill rack. It ends the person's last one.
func (c *Coach) Start(ctx context.Context, owner, id string) (Status, error) {
	entry, err := c.library.Get(id)
	if err != nil {
		return Status{}, err
	}
	d := c.desk(owner)
	d.mu.Lock()
	defer d.mu.Unlock()
	c.leave(d)
	now := time.Now()
	a := &attempt{drill: entry.Drill, next: c.library.after(id), stepBegan: now, record: store.Attempt{
		Person: owner, Drill: id, DrillName: entry.Name, Started: now, Outcome: Running, Steps: len(entry.Steps),
	}}
	if err := c.manager.Store.AddAttempt(ctx, &a.record); err != nil {
		return Status{}, err
	}
	d.attempt = a
	if err := c.stage(d); err != nil {
		return Status{}, err
	}
	return c.post(d), nil
}

// stage gives a desk's attempt a fresh rack and a run on it, at the step that it
// has got to. If it cannot, the attempt is over.
func (c *Coach) stage(d *desk) (err error) {
	a := d.attempt
	defer func() {
		if err != nil {
			c.leave(d)
		}
	}()
	spec, owner := *a.drill.Rack, a.record.Person
	spec.ID = DrillRackID(owner)
	rack, err := c.manager.Renew(c.life, &spec, owner)
	if err != nil {
		return err
	}
	edit := func(change func(rackfile.Document) error) error {
		_, err := c.manager.Edit(c.life, access.Person{}, spec.ID, change)
		return err
	}
	run, err := drill.Begin(c.life, a.drill, drill.Stage{Rack: rack, Edit: edit}, a.record.StepsDone)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		run.Close()
		return refuse("the server is stopping")
	}
	a.run, a.taken = run, 0
	c.follows.Go(func() { c.follow(d, run, rack) })
	return nil
}

// follow looks at a rack until its run is over or has been replaced.
func (c *Coach) follow(d *desk, run *drill.Run, rack *engine.Rack) {
	defer run.Close()
	ticker := time.NewTicker(drill.Interval)
	defer ticker.Stop()
	for goesOn := true; goesOn; time.Sleep(breather) {
		select {
		case <-run.News():
		case <-ticker.C:
		case <-rack.Done():
		case <-c.life.Done():
		}
		goesOn = c.visit(d, run, rack)
	}
}

func (c *Coach) visit(d *desk, run *drill.Run, rack *engine.Rack) (goesOn bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.attempt.run != run || !d.attempt.running() {
		return false
	}
	select {
	case <-rack.Done():
		c.leave(d)
	case <-c.life.Done():
		c.leave(d)
	default:
		c.look(d)
	}
	return d.attempt.running()
}

func (c *Coach) look(d *desk) {
	a := d.attempt
	if err := a.run.Look(); err != nil {
		c.log.Warn("a drill's script was cut short", "drill", a.drill.ID, "error", err)
	}
	if a.catchUp() {
		c.save(a)
	}
	c.post(d)
}

// leave ends a desk's attempt, if it is running.
func (c *Coach) leave(d *desk) {
	if a := d.attempt; a != nil && a.running() {
		a.record.Outcome = Left
		c.save(a)
		c.post(d)
	}
}

// save does not stop the drill when the disk fails: the next save has it all.
func (c *Coach) save(a *attempt) {
	a.record.Seconds = int(time.Since(a.record.Started).Round(time.Second).Seconds())
	if err := c.manager.Store.UpdateAttempt(context.WithoutCancel(c.life), &a.record); err != nil {
		c.log.Error("a result was not stored", "person", a.record.Person, "drill", a.drill.ID, "error", err)
	}
}

// post publishes the status of a desk's attempt, if it has changed.
func (c *Coach) post(d *desk) Status {
	a, old := d.attempt, d.posted.Load()
	status := a.status()
	if old != nil {
		if status.Revision = old.Revision; reflect.DeepEqual(status, old.Status) {
			return status
		}
		defer close(old.replaced)
	}
	status.Revision = c.revision.Add(1)
	d.posted.Store(&posting{
		Status: status, stepBegan: a.stepBegan, stepMistakes: status.Mistakes - a.earlierMistakes, replaced: make(chan struct{}),
	})
	return status
}

// Status returns that of a person's newest attempt. While its revision is the
// one given, it waits for a change or for ctx to end.
func (c *Coach) Status(ctx context.Context, owner string, after int64) (Status, error) {
	d := c.desk(owner)
	if p := d.posted.Load(); p != nil {
		if p.Revision == after {
			select {
			case <-p.replaced:
			case <-ctx.Done():
			}
		}
		return d.posted.Load().Status, nil
	}
	records, err := c.manager.Store.Attempts(ctx, owner)
	if err != nil {
		return Status{}, err
	}
	if len(records) == 0 {
		return Status{}, refuse("no drill has been started")
	}
	status := statusOf(&records[len(records)-1])
	status.Next = c.library.after(status.Drill)
	return status, nil
}

// work does something to a person's running attempt, and returns how it stands then.
func (c *Coach) work(owner string, do func(*desk, *attempt) error) (Status, error) {
	d := c.desk(owner)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.attempt == nil || !d.attempt.running() {
		return Status{}, refuse("no drill is running: start it again")
	}
	if err := do(d, d.attempt); err != nil {
		return Status{}, err
	}
	c.look(d)
	return d.posted.Load().Status, nil
}

// Hint gives the present step's hint. It counts once, however often it is asked for.
func (c *Coach) Hint(owner string) (Status, error) {
	return c.work(owner, func(_ *desk, a *attempt) error {
		if !a.status().HasHint {
			return refuse("this step has no hint")
		}
		if !a.hinted {
			a.hinted = true
			a.record.Hints++
			c.save(a)
		}
		return nil
	})
}

// Answer picks a choice of the present step, from 1.
func (c *Coach) Answer(owner string, choice int) (Status, error) {
	return c.work(owner, func(_ *desk, a *attempt) error { return a.run.Answer(choice - 1) })
}

// Show plays the present step's solution. The solution knows nothing of what
// the trainee has done, so the rack is first made as it should be by this step.
// From then on, the attempt cannot be a pass.
func (c *Coach) Show(owner string) (Status, error) {
	return c.work(owner, func(d *desk, a *attempt) error {
		a.record.Shown++
		c.save(a)
		if err := c.stage(d); err != nil {
			return err
		}
		a.showing = true
		a.run.Show(curtain)
		return nil
	})
}
