package ports

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"
)

// python is the system's own, which is the one that its packages are installed for.
const python = "/usr/bin/python3"

var findPyserial = sync.OnceValue(func() error { return exec.Command(python, "-c", "import serial").Run() })

// pyserial runs a script in which url names the deck's port.
func pyserial(t *testing.T, d *deck, script string) {
	t.Helper()
	if err := findPyserial(); err != nil {
		const remedy = "pyserial is missing (%v): install it with `apt-get install python3-serial`"
		if os.Getenv("CI") != "" {
			t.Fatalf(remedy, err)
		}
		t.Skipf(remedy, err)
	}
	const prelude = `
import serial, sys, time
url = sys.argv[1]
def ask(port, command, reply):
    port.write(bytes.fromhex(command))
    got = port.read(len(bytes.fromhex(reply)))
    assert got == bytes.fromhex(reply), got.hex(" ")
`
	ctx, cancel := context.WithTimeout(t.Context(), 3*patience)
	defer cancel()
	command := exec.CommandContext(ctx, python, "-c", prelude+script, d.Status().Endpoint)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestPyserialConnectsBreaksAndPurgesOverRFC2217(t *testing.T) {
	t.Parallel()
	d := openDeck(t, anyTelnetPort)
	pyserial(t, d, `
port = serial.serial_for_url(url, 38400, parity="O", timeout=20)
assert port.cts and port.dsr and port.cd
ask(port, "20 01 21", "10 01 11")
port.send_break(0.001)
port.reset_input_buffer()
port.reset_output_buffer()
port.write(b"\xff\x0d\x00\x00")
port.timeout = 19  # sends every setting again
ask(port, "11 11", "12 11 F0 06 19")
port.close()
`)
	d.hears(play + " BREAK FF 0D 00 " + deviceType)
	d.awaitHangups(1)
}
