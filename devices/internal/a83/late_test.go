package a83

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"fieldrack/devices"
	"fieldrack/devices/internal/devicetest"
)

// twins returns two slaves of one identity on a pty: 3 at field 100, and 4 at 2000.
func twins(t *testing.T) (b *bench, first, second *stranger) {
	t.Helper()
	b = onPty(t, 2)
	first, second = b.addStranger(3, "04 41 00 64 00"), b.addStranger(4, "04 41 07 D0 00")
	b.find()
	return b, first, second
}

func (b *bench) expectTwins() {
	b.t.Helper()
	if got := b.Device().State().(State).Transports; len(got) != 2 || got[3].Position != 100 || got[4].Position != 2000 {
		b.t.Fatalf("in field %d the transports are %v", b.Field(), got)
	}
}

func TestASlowSlaveIsWaitedFor(t *testing.T) {
	for _, delay := range []time.Duration{3, 9, 15} {
		b, slow, _ := twins(t)
		slow.delay = delay * time.Millisecond
		for range 100 {
			b.Fields(6)
			b.expectTwins()
		}
	}
}

func TestASlaveThatComesBackSlowIsWaitedForAgain(t *testing.T) {
	b, slow, _ := twins(t)
	slow.status = ""
	b.Fields(10)
	slow.status, slow.delay = "04 41 00 65 00", 3*time.Millisecond
	b.Fields(3)
	b.line.ExpectReport(devices.Refused, "raise wait_ms")
	if got := b.state().Transports; got[3].Position != 101 || got[4].Position != 2000 {
		t.Errorf("the transports are %v", got)
	}
}

func TestASilentSlaveHoldsUpOnlyOneRound(t *testing.T) {
	b, silent, _ := twins(t)
	silent.status = ""
	if n := strings.Count(b.traffic(100), "*04 0A 00"); n < 98 {
		t.Errorf("the other slave was asked %d times in 100 fields", n)
	}
}

func TestALateSlaveThatIsNotFoundDisturbsNobody(t *testing.T) {
	b, _, _ := twins(t)
	b.addStranger(9, "04 41 1E 61 00").delay = 7 * time.Millisecond
	for range 200 {
		b.Fields(1)
		b.expectTwins()
	}
}

func TestLateAnswersMakeNoNewSlavesAndMoveNoOthers(t *testing.T) {
	b, first, second := twins(t)
	random := rand.New(rand.NewPCG(4, 7))
	for range 900 {
		first.delay = time.Duration(random.IntN(30)) * time.Millisecond
		second.delay = time.Duration(random.IntN(30)) * time.Millisecond
		b.Fields(2)
		b.expectTwins()
	}
}

func TestASlaveMayGoToWhereItsSilentTwinStands(t *testing.T) {
	b, silent, other := twins(t)
	silent.status, other.status = "", "04 41 00 64 00"
	if b.Fields(35); b.state().Transports[4].Position != 100 {
		t.Errorf("the transports are %v", b.state().Transports)
	}
}

// The manual lets a slave leave status requests unanswered for a few fields.
func TestTwinsThatSkipPollsAreFoundAndFollowed(t *testing.T) {
	b := onPty(t, 2)
	statuses := map[int]string{3: "04 41 00 64 00", 4: "04 41 00 00 00", 20: "04 41 00 00 00"}
	for _, address := range []int{3, 4, 20} {
		polls := 0
		b.addStranger(address, "").babble = func(polled bool) []devices.Symbol {
			if !polled {
				return nil
			}
			if polls++; polls%4 != 0 {
				return nil
			}
			return devicetest.Symbols(t, statuses[address])
		}
	}
	b.Pass(6 * time.Second)
	b.expectLive(3, 4, 20)
	statuses[3] = statuses[4]
	if b.Pass(2 * time.Second); b.state().Transports[3].Timecode != "00:00:00:00" {
		t.Errorf("the transports are %v", b.state().Transports)
	}
}

func TestASilentSlaveIsNotKeptAliveByItsTwinsLateAnswers(t *testing.T) {
	b, silent, _ := twins(t)
	silent.status = ""
	for range 8 {
		b.Pass(900 * time.Millisecond)
		b.expectTwins()
		silent.queue = []string{"04 41 07 D0 00"} // the other's, landing in this one's turn
	}
	b.Pass(time.Second)
	b.expectLive(4)
}

func TestANewSlaveIsFoundWhileItsTwinIsSilent(t *testing.T) {
	b, silent, _ := twins(t)
	silent.status = ""
	b.addStranger(9, recorder)
	b.find()
	b.expectLive(3, 4, 9)
}

func TestAnotherSlavesNoiseLeavesTheMenuAlone(t *testing.T) {
	b, _, other := twins(t)
	other.queue = []string{"55 66 77"}
	if b.Fields(3); !b.hasAlarm("noise") {
		t.Fatal("the noise raised no alarm")
	}
	if got := b.traffic(150); strings.Contains(got, "0B 00") || b.hasAlarm("noise") {
		t.Errorf("the alarms are %v, after %s", b.Status().Alarms, got)
	}
}
