package smartbox

import (
	"slices"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/smartbox/terminal"
	wire "fieldrack/devices/internal/wire/albertlink"
)

const (
	filesKey = "files"

	// A program can change things thousands of times a second. Browsers and the
	// store hear of it no more often than this.
	showInterval = 100 * time.Millisecond
	saveInterval = time.Second
)

// desk is what stands beside a box in every mode: the panel's terminal, and the
// pacing of what is shown and stored.
type desk struct {
	host     devices.Host
	box      terminal.Box
	terminal *terminal.Terminal
	paced    struct {
		Shown  sight
		ShowAt time.Duration
		SaveAt time.Duration
		// Files is the disk as it was last stored, which is also what is shown.
		Files         []terminal.File
		FilesRevision int
	}
}

// sight holds what browsers should hear of promptly, in a form that compares
// without allocating.
type sight struct {
	Ports    wire.Ports // with no clock
	Revision int
	Pulsing  byte
	Line     int
	Marks    [4]int // whatever else a mode wants watched
}

func (d *desk) open(host devices.Host, box terminal.Box) error {
	d.host, d.box, d.terminal = host, box, terminal.New(box, host.Now)
	if _, err := host.Load(filesKey, &d.paced.Files); err != nil {
		return err
	}
	d.terminal.Disk.Files = slices.Clone(d.paced.Files)
	host.Track("terminal", &d.terminal.State)
	host.Track("paced", &d.paced)
	return nil
}

// show tells browsers of a change, unless they were told of another just now.
func (d *desk) show(s sight) {
	s.Ports.Clock, s.Revision = 0, d.terminal.Revision
	if now := d.host.Now(); s != d.paced.Shown && now >= d.paced.ShowAt {
		d.paced.Shown, d.paced.ShowAt = s, now+showInterval
		d.host.Changed()
	}
}

// maySave reports whether what a running program changed should be stored now.
func (d *desk) maySave() bool { return d.host.Now() >= d.paced.SaveAt }

func (d *desk) save(key string, value any) {
	d.paced.SaveAt = d.host.Now() + saveInterval
	d.host.Save(key, value)
}

func (d *desk) saveFiles() {
	if disk := &d.terminal.Disk; disk.Revision != d.paced.FilesRevision {
		d.paced.Files, d.paced.FilesRevision = slices.Clone(disk.Files), disk.Revision
		d.save(filesKey, d.paced.Files)
	}
}

// state returns the part of the state that is the same in every mode.
func (d *desk) state() State {
	t, listing, portable := d.terminal, d.box.Listing(), d.box.Portable()
	s := State{
		Procedures: listing.Procedures, Labels: listing.Labels, ProcedureFile: portable.File(),
		Host: panelHost, Console: t.Console.Clone(), Printer: t.Printer.Clone(), Editing: t.Editing,
		WantsKeys: t.WantsKeys, Stepping: t.Stepping, Held: t.Held,
		Files: append([]terminal.File{}, d.paced.Files...),
	}
	if t.Question.Kind != "" {
		s.Question = new(t.Question)
	}
	return s
}
