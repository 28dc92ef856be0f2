package ports

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestStaleLinkIsReplaced(t *testing.T) {
	reused, err := newTerminal(9600)
	must(t, err)
	defer reused.close()
	for name, target := range map[string]string{"its pty is gone": "/dev/pts/999999", "its number is reused": reused.name} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "editor")
			must(t, os.Symlink(target, path))
			must(t, stamp(path, unix.Timespec{Sec: 1}))
			d := openDeck(t, "pty:"+path)
			d.awaitUp()
			ask(t, d.client(), play, ack)
		})
	}
}

func TestOtherFilesAreNeverReplaced(t *testing.T) {
	for name, create := range map[string]func(string) error{
		"file":            func(path string) error { return os.WriteFile(path, []byte("notes"), 0o600) },
		"folder":          func(path string) error { return os.Mkdir(path, 0o700) },
		"link to a file":  func(path string) error { return os.Symlink(os.Args[0], path) },
		"link to nothing": func(path string) error { return os.Symlink("gone", path) },
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "editor")
			must(t, create(path))
			before, err := os.Lstat(path)
			must(t, err)
			d := openDeck(t, "pty:"+path)
			d.awaitDown(path + " exists and is not a link to a pty")
			d.Close()
			if after, err := os.Lstat(path); err != nil || !os.SameFile(before, after) || after.Mode() != before.Mode() {
				t.Errorf("it was replaced or removed: %v", err)
			}
		})
	}
}

func TestLinkInUseIsWaitedFor(t *testing.T) {
	owner := openPtyDeck(t)
	path := owner.Status().Endpoint
	client := owner.client()
	ask(t, client, play, ack)

	rival := openDeck(t, "pty:"+path)
	rival.awaitDown("in use by another rack or server")
	rival.Close()
	ask(t, owner.client(), deviceType, typeReply)
	owner.hears(play + " " + deviceType)

	heir := openDeck(t, "pty:"+path)
	owner.Close()
	heir.awaitUp()
	ask(t, heir.client(), play, ack)
}

func TestLinkIsMadeKeptAndRemoved(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "not", "there")
	path := filepath.Join(folder, "editor")
	d := openDeck(t, "pty:"+path)
	must(t, os.Remove(path))
	d.await("the link again", func() bool {
		_, err := os.Stat(path)
		return err == nil
	})
	ask(t, d.client(), play, ack)
	d.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("Close left %v", left)
	}
}
