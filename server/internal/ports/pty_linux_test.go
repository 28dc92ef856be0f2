package ports

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"fieldrack/devices"
)

func openPtyDeck(tb testing.TB, options ...func(*Config)) *deck {
	tb.Helper()
	d := openDeck(tb, "pty:"+filepath.Join(tb.TempDir(), "editor"), options...)
	if s := d.Status(); !s.Up {
		tb.Fatalf("status %+v", s)
	}
	return d
}

// client opens the pty and sets nothing, as a shell does.
func (d *deck) client() *os.File {
	d.tb.Helper()
	file, err := os.OpenFile(d.Status().Endpoint, os.O_RDWR|unix.O_NOCTTY, 0)
	must(d.tb, err)
	d.tb.Cleanup(func() { file.Close() })
	return file
}

func control(tb testing.TB, file *os.File, call func(fd int) error) {
	tb.Helper()
	conn, err := file.SyscallConn()
	must(tb, err)
	must(tb, conn.Control(func(fd uintptr) { err = call(int(fd)) }))
	must(tb, err)
}

func settingsOf(tb testing.TB, file *os.File) (settings *unix.Termios) {
	tb.Helper()
	control(tb, file, func(fd int) (err error) {
		settings, err = unix.IoctlGetTermios(fd, unix.TCGETS2)
		return err
	})
	return settings
}

func configure(tb testing.TB, file *os.File, change func(*unix.Termios)) {
	tb.Helper()
	settings := settingsOf(tb, file)
	change(settings)
	control(tb, file, func(fd int) error { return unix.IoctlSetTermios(fd, unix.TCSETS2, settings) })
}

func TestPtyIsRawFromTheStart(t *testing.T) {
	d := openPtyDeck(t)
	client := d.client()
	d.Send(parse(everyByte()))
	expect(t, client, everyByte())
	say(t, client, "61 20 0A 8B")
	d.hears("61 20 0A 8B") // and no echo of what was sent
}

func TestPtyStaysUpAndDiscardsWithNoClient(t *testing.T) {
	d := openPtyDeck(t)
	for visit := 1; visit <= 3; visit++ {
		d.Send(parse("01 02 03"))
		client := d.client()
		ask(t, client, play, ack)
		d.awaitPeer()
		client.Close()
		d.awaitHangups(visit)
		d.await("no peer", func() bool { return d.told.Up && d.told.Peer == "" })
	}
}

func TestPtyDropsTheReplyThatAClientLeftUnread(t *testing.T) {
	d := openPtyDeck(t)
	first := d.client()
	say(t, first, play)
	d.hears(play)
	first.Close()
	d.awaitHangups(1)
	ask(t, d.client(), deviceType, typeReply)
}

func TestPtyHintsAtAWrongSpeed(t *testing.T) {
	d := openPtyDeck(t)
	client := d.client()
	configure(t, client, func(s *unix.Termios) { setSpeed(s, 9600) })
	ask(t, client, play, ack)
	d.awaitHint("set to 9600 baud, but this line runs at 38400 8O1")
	d.SetLine(devices.Line{Baud: 9600, Parity: devices.OddParity})
	d.awaitHint("")
	d.SetLine(sonyLine)
	d.awaitHint("9600")
	client.Close()
	d.awaitHint("")
}
