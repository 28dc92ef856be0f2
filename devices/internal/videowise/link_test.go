package videowise

import (
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// The test speaks as keyboard 0. Packets in the tests were made with the C
// routine in the maker's manual.
const (
	ping = "FE 01 00 21 00 00 00 46"
	ack  = "FE 00 01 12 00 01 00 12"

	holdOff = 5 * time.Millisecond
	moment  = 100 * time.Millisecond // long enough for any talk inside the rack
)

type keys = map[string]any

// bench is a rack with a bus, and the test at the end of it.
type bench struct {
	*devicetest.Rig

	t   testing.TB
	bus *devicetest.Line
}

func newBench(t testing.TB) *bench {
	t.Helper()
	rig := devicetest.NewRig(t, devicetest.PAL)
	return &bench{Rig: rig, t: t, bus: rig.Line("bus")}
}

func (b *bench) add(model *devices.Model, settings, port keys) *devicetest.Unit {
	b.t.Helper()
	return b.Add(model, devicetest.Setup{Settings: settings, Ports: []devicetest.Port{{Connector: "bus", Keys: port}}})
}

// exchange sends a request, and expects its reply after the hold-off.
func (b *bench) exchange(request, reply string) {
	b.t.Helper()
	b.bus.Take()
	b.bus.Send(request)
	b.Pass(holdOff)
	b.bus.Expect(reply)
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %+v, want %+v", what, got, want)
	}
}

func expectRefusal(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want a refusal with %q", err, words)
	}
}

func TestAddressAndTypeTogetherPickTheDevice(t *testing.T) {
	b := newBench(t)
	for _, model := range Models {
		b.add(model, nil, nil)
	}
	b.exchange(ping, ack)
	b.exchange("FE 01 00 11 00 00 00 45", "FE 00 01 11 00 01 00 44")
	b.exchange("FE 01 EF 3E 00 00 00 85", "FE EF 01 E3 00 01 00 F3")
	b.exchange("FE 02 00 21 00 00 00 DC", "")
	b.exchange("FE 01 00 41 00 00 00 40", "")
}

func TestFlagsAreDoubledBothWays(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	b.exchange("FE 01 00 21 00 00 03 FE FE 07 FE FE 42", ack)
	b.exchange("FE 01 00 21 11 01 03 01 02 FE FE 64", "FE 00 01 12 19 05 03 01 02 FE FE C2")
	b.exchange("FE 01 B9 21 00 00 00 00", "FE B9 01 12 00 01 00 FE FE") // the CRC is the flag
}

func TestUnsoundPacketsGetSilence(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	for hex, words := range map[string]string{
		"FE 01 00 21 00 00 00 47": "CRC", "01 00 21 00 00 00 46": "outside a packet",
		"FE 01 F0 21 00 00 00 1C": "reserved", "FE 01 FE FE 21 00 00 00 B8": "reserved",
		"FE F0 00 21 00 00 00 1D": "another address", "FE 01 00 21 01 00 01 74 FE FE": "not in the table",
	} {
		b.bus.Clear()
		b.exchange(hex, "")
		if len(b.bus.Reports) != 1 || !strings.Contains(b.bus.Reports[0].Words, words) {
			t.Errorf("%s was reported as %v, want %q", hex, b.bus.Reports, words)
		}
	}
	b.exchange(ack, "")
	b.exchange("FE 01 00 21 "+ping, ack)
}

func TestEveryoneObeysAndNobodyAnswers(t *testing.T) {
	b := newBench(t)
	first, second := b.add(receiverModel, nil, nil), b.add(receiverModel, nil, keys{"address": 2})
	b.exchange("FE FF 00 31 21 02 01 03 23", "")
	expect(t, "the presets", [2]int{receiverState(first).Preset, receiverState(second).Preset}, [2]int{3, 3})
}

func TestStalledPacketIsDropped(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	b.bus.Send("FE 01 00 21")
	b.Pass(99 * time.Millisecond)
	b.exchange("00 00 00 46", ack)

	b.bus.Send("FE 01 00 21")
	b.Pass(101 * time.Millisecond)
	b.exchange("00 00 00 46", "")
	b.bus.ExpectReport(devices.Garbled, "stalled")

	b.bus.Send("FE") // a stray flag must not double the next packet's
	b.Pass(101 * time.Millisecond)
	b.exchange(ping, ack)
}

func TestAnswersWaitUntilTheLineIsQuiet(t *testing.T) {
	b := newBench(t)
	matrix := b.add(matrixModel, nil, nil)
	b.bus.Send(ping)
	for range 50 {
		b.Pass(holdOff - time.Microsecond)
		b.bus.Exchange("55", "")
	}
	matrix.Resume()
	b.bus.Send("FE 02 00")
	b.Pass(50 * time.Millisecond)
	b.bus.Expect("")
	b.exchange("21 00 00 00 00", ack)
	expect(t, "writes", b.bus.Writes, 1)
}

func TestNoHoldOffAnswersAtOnce(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, keys{"hold_off_ms": 0})
	b.bus.Exchange(ping, ack)
}

func TestWaitingAnswersAreBounded(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	b.exchange(strings.Repeat(ping+" ", 2000), strings.Repeat(ack+" ", maxOutbox/8))
	b.bus.ExpectReport(devices.Refused, "too many answers")
	b.exchange(ping, ack)
}

func TestNextClientStartsClean(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	b.bus.Send(ping + " FE")
	b.bus.Hangup()
	b.exchange(ping, ack)
}

func TestAcceptedSenders(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, keys{"accept": []int{0, 9}, "accept_types": []int{1}})
	b.exchange(ping, ack)
	b.exchange("FE 01 08 21 00 00 00 28", "")
	b.exchange("FE 01 09 24 00 00 00 4A", "")
	b.bus.ExpectReport(devices.Refused, "not among those accepted")
}

func TestRackFileCodesReplaceOurs(t *testing.T) {
	b := newBench(t)
	port := keys{"codes": keys{"matrix": 7, "keyboard": 4, "select": 0x4300, "ack": 0x0006}}
	matrix, keyboard := b.add(matrixModel, nil, port), b.add(keyboardModel, nil, port)
	b.exchange(ping, "")
	b.exchange("FE 01 00 74 00 00 00 B9", "FE 00 01 47 00 06 00 8C")
	keyboard.Press("digit-9", "camera")
	b.Pass(moment)
	b.bus.Expect("FE 01 01 74 43 00 02 01 09 97 FE 01 01 47 19 02 04 01 09 00 00 AF")
	expect(t, "the camera", matrixState(matrix).Monitors[0].Camera, 9)
}

func TestBaudRateIsOnTrialUntilAPing(t *testing.T) {
	const set19200 = "FE 01 00 21 00 02 02 4B 00 C1"
	b := newBench(t)
	matrix := b.add(matrixModel, keys{"max_baud": 19200}, nil)
	b.bus.Send(set19200)
	expect(t, "the rate before the ACK", b.bus.Settings.Baud, 0)
	b.Pass(holdOff)
	b.bus.Expect(ack)
	matrix.Resume()
	b.Pass(999 * time.Millisecond)
	expect(t, "the rate on trial", b.bus.Settings.Baud, 19200)
	b.Pass(2 * time.Millisecond)
	expect(t, "the rate with no ping", b.bus.Settings.Baud, 9600)

	b.exchange(set19200, ack)
	b.exchange(ping, ack)
	b.exchange("FE 01 00 21 00 02 02 96 00 85", "FE 00 01 12 00 03 01 09 4D")
	b.exchange("FE 01 00 21 00 02 02 27 10 E8", "FE 00 01 12 00 03 01 09 4D")
	b.Pass(time.Minute)
	expect(t, "the rate after a ping", b.bus.Settings.Baud, 19200)
}

func TestPingHardOnTheHeelsOfANewRate(t *testing.T) {
	for medium, want := range map[devices.Medium]int{devices.Pty: 19200, devices.Serial: 9600} {
		b := newBench(t)
		b.Add(matrixModel, devicetest.Setup{Ports: []devicetest.Port{{Connector: "bus", Medium: medium}}})
		b.exchange("FE 01 00 21 00 02 02 4B 00 C1 "+ping, ack+" "+ack)
		b.Pass(2 * time.Second)
		expect(t, "the rate", b.bus.Settings.Baud, want)
	}
}

func TestRateForEveryoneWaitsForTheEndOfTheBurst(t *testing.T) {
	b := newBench(t)
	b.add(matrixModel, nil, nil)
	b.bus.Send("FE FF 00 21 00 02 02 4B 00 3F")
	expect(t, "the rate within the burst", b.bus.Settings.Baud, 0)
	b.exchange("FE FF 00 31 00 02 02 4B 00 D0", "")
	expect(t, "the rate after it", b.bus.Settings.Baud, 19200)
}

func TestBusAllocatesNothing(t *testing.T) {
	b := newBench(t)
	matrix, receiver := b.add(matrixModel, keys{"size": "156x32"}, nil), b.add(receiverModel, nil, nil)
	b.add(keyboardModel, nil, nil)
	run := func() {
		b.Pass(20 * time.Second)
		b.bus.Clear()
		b.Line("dome").Clear()
	}
	expect(t, "allocations while idle", testing.AllocsPerRun(3, run), 0)
	expect(t, "writes while idle", b.bus.Writes, 0)

	matrix.Set("run-sequence", keys{"monitor": 1, "sequence": 1})
	receiver.Set("run-tour", 1)
	b.Add(matrixModel, devicetest.Setup{Mode: devices.Remote})
	b.Add(receiverModel, devicetest.Setup{Mode: devices.Remote})
	run()
	run()
	expect(t, "allocations with a sequence, a tour and polls", testing.AllocsPerRun(3, run), 0)
}

func BenchmarkIdleField(b *testing.B) {
	bench := newBench(b)
	for _, model := range Models {
		bench.add(model, nil, nil)
	}
	for b.Loop() {
		bench.Fields(1)
	}
}

func BenchmarkPing(b *testing.B) {
	bench := newBench(b)
	bench.add(matrixModel, nil, keys{"hold_off_ms": 0})
	request := devicetest.Symbols(b, ping)
	for b.Loop() {
		bench.bus.SendSymbols(request)
		bench.bus.Clear()
	}
}
