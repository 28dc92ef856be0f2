package ports

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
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

// slave returns the port's own descriptor, since opening another would count as a client.
func (d *deck) slave() int { return d.sender().(*ptyServer).terminal.slave }

func control(tb testing.TB, file syscall.Conn, call func(fd int) error) {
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

func TestPtyHandsOverWhenItLearnsLate(t *testing.T) {
	for _, c := range []struct{ name, leaver, atOnce, later, replies string }{
		{"both wrote", play, deviceType, "", typeReply},
		{"the leaver wrote much", play + " " + play + " " + play, deviceType, "", typeReply},
		{"the leaver alone wrote", play, "", deviceType, typeReply},
		{"the leaver wrote half a command", "20 01", "", "21 " + deviceType, typeReply},
		{"the newcomer alone wrote", "", deviceType + " " + play, "", typeReply + " " + ack},
		{"neither wrote", "", "", deviceType, typeReply},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := openPtyDeck(t)
			leaver := d.client()
			var newcomer *os.File
			d.holdUp(leaver, func() {
				say(t, leaver, c.leaver)
				leaver.Close()
				newcomer = d.client()
				say(t, newcomer, c.atOnce)
			})
			d.awaitHangups(1)
			ask(t, newcomer, c.later, c.replies)
			d.hears(strings.Join([]string{"EE", c.leaver, c.atOnce, c.later}, " "))
		})
	}
}

func TestPtyObeysAClientThatWritesAndLeaves(t *testing.T) {
	d := openPtyDeck(t)
	for visit := 1; visit <= 20; visit++ {
		must(t, os.WriteFile(d.Status().Endpoint, hex(play), 0))
		d.awaitHangups(visit)
		d.hears(play)
	}
	ask(t, d.client(), deviceType, typeReply)
}

func TestPtyServesAReaderAndAWriterTogether(t *testing.T) {
	d := openPtyDeck(t)
	reader, writer := d.client(), d.client()
	say(t, writer, play)
	writer.Close()
	must(t, os.WriteFile(d.Status().Endpoint, hex(deviceType), 0))
	expect(t, reader, ack+" "+typeReply)
	d.awaitHangups(0)
}

func TestPtyForgetsTheBacklogOfAClientThatLeft(t *testing.T) {
	d := openPtyDeck(t, withMarks)
	deaf := d.client()
	say(t, deaf, "01 FF 00")
	d.hears("01")
	d.flood()
	deaf.Close()
	d.awaitHangups(1)
	ask(t, d.client(), deviceType, typeReply)
}

func TestPtyUndoesWhatAKilledClientLeft(t *testing.T) {
	d := openPtyDeck(t)
	killed := d.client()
	before := settingsOf(t, killed)
	configure(t, killed, func(s *unix.Termios) {
		setSpeed(s, 300)
		s.Cflag |= unix.PARODD
		s.Lflag |= unix.ECHO | unix.ICANON
		s.Oflag |= unix.OPOST | unix.ONLCR
	})
	control(t, killed, func(fd int) error { return unix.IoctlSetInt(fd, unix.TIOCEXCL, 0) })
	control(t, killed, func(fd int) error { return unix.IoctlSetInt(fd, unix.TCXONC, unix.TCOOFF) })
	slave := d.slave()
	killed.Close()

	d.await("the first settings, and no lock", func() bool {
		now, err := unix.IoctlGetTermios(slave, unix.TCGETS2)
		must(t, err)
		locked, err := unix.IoctlGetInt(slave, unix.TIOCGEXCL) // root would not notice it by opening
		must(t, err)
		return *now == *before && locked == 0
	})
	ask(t, d.client(), "0A "+play, ack)
}

func TestPtyClearsOddParityBeforeItReplies(t *testing.T) {
	client := openPtyDeck(t).client()
	for range 50 {
		configure(t, client, func(s *unix.Termios) { s.Cflag |= unix.PARENB | unix.PARODD })
		ask(t, client, play, ack)
		if settingsOf(t, client).Cflag&unix.PARODD != 0 {
			t.Fatal("PARODD is still set, so asking for 8O1 again would fail")
		}
	}
}

func TestPyserialReopensAPtyTheMomentItHasItsReply(t *testing.T) {
	pyserial(t, openPtyDeck(t), `
for parity in "OE":
    for _ in range(100):
        with serial.Serial(url, 38400, parity=parity, timeout=20) as port:
            ask(port, "20 01 21", "10 01 11")
            port.timeout = 19  # makes every setting again
            ask(port, "00 11 11", "12 11 F0 06 19")
`)
}

func TestPyserialReopensAPtyWithoutHavingSent(t *testing.T) {
	d := openPtyDeck(t)
	for visit, parity := range []string{"O", "O", "E", "E"} {
		pyserial(t, d, `serial.Serial(url, 38400, parity="`+parity+`").close()`)
		d.awaitHangups(visit + 1)
	}
}

func TestPtyIsRearmedForAClientThatReopensWithoutHavingSent(t *testing.T) {
	d := openPtyDeck(t)
	first := d.client()
	var second *os.File
	d.holdUp(first, func() {
		configure(t, first, func(s *unix.Termios) { s.Cflag, s.Iflag = s.Cflag|unix.PARODD|unix.CLOCAL, 0 })
		first.Close()
		second = d.client()
		rearmed := eventually(func() bool {
			s := settingsOf(t, second)
			return s.Cflag&(unix.PARODD|unix.CLOCAL) == 0 && s.Iflag&unix.IGNBRK != 0
		})
		if !rearmed {
			t.Error("the second client found the settings of the first")
		}
	})
}

func TestPtyTakesTheSpeedOfItsLine(t *testing.T) {
	d := openPtyDeck(t)
	d.SetLine(devices.Line{Baud: 76800, Parity: devices.OddParity})
	slave := d.slave()
	d.await("76800 baud", func() bool {
		now, err := unix.IoctlGetTermios(slave, unix.TCGETS2)
		return err == nil && now.Ospeed == 76800
	})
	client := d.client()
	configure(t, client, func(s *unix.Termios) { setSpeed(s, 38400) })
	say(t, client, play)
	d.awaitHint("set to 38400 baud")
}
