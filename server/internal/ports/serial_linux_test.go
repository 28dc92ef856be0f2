package ports

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"fieldrack/devices"
)

// plugIn makes a pty stand in for an adapter at path, and returns the far end
// of its cable. Closing that unplugs it.
func plugIn(tb testing.TB, path string) *os.File {
	tb.Helper()
	t, err := newTerminal(300)
	must(tb, err)
	tb.Cleanup(t.close)
	must(tb, os.Symlink(t.name, path))
	return t.master
}

// unplug removes the name first, so that a retry cannot reach a pty that has reused the number.
func unplug(tb testing.TB, path string, cable *os.File) {
	tb.Helper()
	must(tb, os.Remove(path))
	must(tb, cable.Close())
}

func openSerialDeck(tb testing.TB, options ...func(*Config)) (*deck, *os.File) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "adapter")
	cable := plugIn(tb, path)
	d := openDeck(tb, "serial:"+path, options...)
	if s := d.Status(); !s.Up {
		tb.Fatalf("status %+v", s)
	}
	return d, cable
}

func TestSerialCarriesEveryByte(t *testing.T) {
	d, cable := openSerialDeck(t)
	say(t, cable, everyByte()+" 00 00")
	d.hears(everyByte() + " 00 00")
	d.Send(parse(everyByte()))
	expect(t, cable, everyByte())
}

func TestSerialReceivesBreakAndParity(t *testing.T) {
	for want, noBreak := range map[string]bool{"BREAK *03 FF": false, "*00 *03 FF": true} {
		d, cable := openSerialDeck(t, func(c *Config) { c.NoBreak = noBreak })
		const hiding = unix.IGNBRK | unix.BRKINT | unix.IGNPAR | unix.ISTRIP
		if flags := settingsOf(t, cable).Iflag; flags&(hiding|unix.PARMRK|unix.INPCK) != unix.PARMRK|unix.INPCK {
			t.Fatalf("with input flags %#o, the kernel would not report them", flags)
		}
		// EXTPROC lets the test write what the kernel would make of a real line.
		configure(t, cable, func(s *unix.Termios) { s.Lflag |= unix.EXTPROC })
		say(t, cable, "FF 00 00 FF 00 03 FF FF")
		d.hears(want)
	}
}

func TestSerialKeepsItsMarksThroughAChangeOfLine(t *testing.T) {
	d, cable := openSerialDeck(t)
	d.SetLine(devices.Line{Baud: 76800, Parity: devices.EvenParity})
	d.Send(parse("BREAK *01 02"))
	expect(t, cable, "01 02")
	if s := settingsOf(t, cable); s.Ospeed != 76800 || s.Cflag&unix.PARODD != 0 || s.Iflag&unix.PARMRK == 0 {
		t.Errorf("settings %+v", s)
	}
}

func TestSerialComesBackWithOver1100DescriptorsInUse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "adapter")
	d := openDeck(t, "serial:"+path)
	d.awaitDown(path + " is not there")
	cable := plugIn(t, path)
	d.awaitUp()
	ask(t, cable, play, ack)

	unplug(t, path, cable)
	d.awaitDown(path)
	d.awaitHangups(1)
	d.SetLine(devices.Line{Baud: 9600, Parity: devices.NoParity})
	for range 1200 {
		file, err := os.Open(os.Args[0])
		must(t, err)
		t.Cleanup(func() { file.Close() })
	}
	cable = plugIn(t, path)
	d.awaitUp()
	ask(t, cable, deviceType, typeReply)
	if baud := settingsOf(t, cable).Ospeed; baud != 9600 {
		t.Errorf("it came back at %d baud", baud)
	}
}

func TestSerialSaysWhyItCannotOpen(t *testing.T) {
	owner, cable := openSerialDeck(t)
	wrongSpeed := func(c *Config) { c.Line.Baud = 300 }
	openDeck(t, "serial:"+owner.Status().Endpoint, wrongSpeed).awaitDown("is in use")
	if baud := settingsOf(t, cable).Ospeed; baud != 38400 {
		t.Errorf("a second opener changed the speed to %d", baud)
	}

	file := filepath.Join(t.TempDir(), "notes")
	must(t, os.WriteFile(file, nil, 0o600))
	openDeck(t, "serial:"+file).awaitDown("is not a serial port")
	openDeck(t, "serial:"+t.TempDir()).awaitDown("is not a serial port")
	if reason := explainSerial("X", sonyLine, unix.EACCES).Error(); !strings.Contains(reason, "dialout") {
		t.Errorf("reason %q", reason)
	}
}

// tree makes files under a new folder. A value that begins with "->" makes a link.
func tree(t *testing.T, files map[string]string) string {
	t.Helper()
	root := t.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		if target, ok := strings.CutPrefix(content, "->"); ok {
			must(t, os.Symlink(filepath.Join(root, target), path))
		} else {
			must(t, os.WriteFile(path, []byte(content+"\n"), 0o600))
		}
	}
	return root
}

func TestLatencyTimerIsShortened(t *testing.T) {
	root := tree(t, map[string]string{
		"ttyUSB0/device/latency_timer": "16", "dev/ttyUSB0": "", "by-id": "->dev/ttyUSB0", "dev/ttyACM0": "",
	})
	for _, name := range []string{"by-id", "dev/ttyACM0"} {
		if warning := shortenLatency(root, filepath.Join(root, name), writeAttribute); warning != "" {
			t.Errorf("%s: %s", name, warning)
		}
	}
	if now := attribute(filepath.Join(root, "ttyUSB0/device"), "latency_timer"); now != "1" {
		t.Errorf("latency_timer is %q", now)
	}
}

func TestLatencyTimerThatCannotBeSetGivesAWarning(t *testing.T) {
	root := tree(t, map[string]string{"ttyUSB0/device/latency_timer": "16", "dev/ttyUSB0": ""})
	refuse := func(string, string) error { return unix.EACCES }
	warning := shortenLatency(root, filepath.Join(root, "dev/ttyUSB0"), refuse)
	if !strings.Contains(warning, "16 ms") || !strings.Contains(warning, "ttyUSB0/device/latency_timer") {
		t.Errorf("warning %q", warning)
	}
}
