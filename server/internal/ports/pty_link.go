//go:build linux || darwin

package ports

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"golang.org/x/sys/unix"
)

// ptyDevice matches the names of ptys on Linux and macOS.
var ptyDevice = regexp.MustCompile(`^/dev/(pts/|ttys)[0-9]+$`)

// A ptyLink is the symbolic link by which clients find a pty.
//
// The system reuses the number of a pty, so a link that a killed server left may
// lead to a live one. A link is therefore stamped with the time at which its pty
// was made, and is in use only while the two agree.
type ptyLink struct {
	path   string
	device string
}

// claim makes the link. All that it ever replaces is a stale link to a pty.
func (l ptyLink) claim() error {
	if err := l.clearStale(); err != nil {
		return err
	}
	err := os.MkdirAll(filepath.Dir(l.path), 0o755)
	if err == nil {
		err = os.Symlink(l.device, l.path)
	}
	if err != nil {
		return fmt.Errorf("cannot make the link %s: %w", l.path, rootCause(err))
	}
	var device unix.Stat_t
	if unix.Stat(l.device, &device) == nil {
		// Without the stamp the link still works, but another server may take it.
		_ = stamp(l.path, device.Ctim)
	}
	return nil
}

func stamp(link string, at unix.Timespec) error {
	return unix.UtimesNanoAt(unix.AT_FDCWD, link, []unix.Timespec{at, at}, unix.AT_SYMLINK_NOFOLLOW)
}

func (l ptyLink) clearStale() error {
	if _, err := os.Lstat(l.path); err != nil {
		return nil //nolint:nilerr // Nothing is there, or making the link will say what is wrong.
	}
	target, err := os.Readlink(l.path)
	switch {
	case err != nil || !ptyDevice.MatchString(target):
		return fmt.Errorf("%s exists and is not a link to a pty: move it away, or choose another path", l.path)
	case target != l.device && l.inUse():
		return fmt.Errorf("%s is in use by another rack or server: stop that one, or choose another path", l.path)
	}
	if err := os.Remove(l.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot replace the stale link %s: %w", l.path, rootCause(err))
	}
	return nil
}

func (l ptyLink) inUse() bool {
	var link, device unix.Stat_t
	return unix.Lstat(l.path, &link) == nil && unix.Stat(l.path, &device) == nil && link.Mtim == device.Ctim
}

func (l ptyLink) isOurs() bool {
	target, err := os.Readlink(l.path)
	return err == nil && target == l.device
}

// keep makes the link again if it has gone.
func (l ptyLink) keep() error {
	if l.isOurs() {
		return nil
	}
	return l.claim()
}

func (l ptyLink) remove() {
	if l.isOurs() {
		_ = os.Remove(l.path) // a link that stays is stale, and is replaced at the next start
	}
}
