package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

const sonyLimit = 9 * time.Millisecond

// The request is Sony's poll for ten bytes of status.
var (
	statusRequest = []byte{0x61, 0x20, 0x0A, 0x8B}
	statusHeader  = []byte{0x7A, 0x20}
)

const statusLength = 13

type stream interface {
	io.ReadWriteCloser
	SetDeadline(time.Time) error
}

func dial(endpoint string) (stream, error) {
	if strings.HasPrefix(endpoint, "/") {
		return os.OpenFile(endpoint, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	}
	return net.Dial("tcp", endpoint)
}

// race is the same question put to Fieldrack and to the echo, turn about.
type race struct {
	medium       string
	ours, theirs string // endpoints
}

// races starts the echo, and gives the demo rack's DVEOUS a Sony port on TCP too.
func (b *bench) races(s *server) (races []race, stop func(), err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	link := filepath.Join(s.data, "echo")
	echo, err := b.spawn(self, "-echo", link)
	if err != nil {
		return nil, nil, err
	}
	onTCP := map[string]string{"protocol": "sony", "attach": "tcp-listen:127.0.0.1:0"}
	s.call(http.MethodPatch, demo+"/devices/dve/ports/aux", onTCP)
	races = []race{{"pty", s.endpoint("dve", "editor"), link}, {"TCP", s.endpoint("dve", "aux"), echo.address()}}
	return races, echo.stop, nil
}

// run times exchanges for a while, with a rest before each pair.
func (r race) run(period, rest time.Duration) (ours, theirs sample, err error) {
	var streams [2]stream
	for i, endpoint := range []string{r.ours, r.theirs} {
		if streams[i], err = dial(endpoint); err != nil {
			return nil, nil, err
		}
		defer streams[i].Close()
		if err := streams[i].SetDeadline(time.Now().Add(period + time.Minute)); err != nil {
			return nil, nil, err
		}
	}
	replies := [2][]byte{make([]byte, statusLength), make([]byte, len(statusRequest))}
	var times [2]sample
	for round, end := 0, time.Now().Add(period); time.Now().Before(end); round++ {
		time.Sleep(rest)
		for turn := range 2 {
			i := (round + turn) % 2 // whoever goes first after a rest is slower, so they take turns at it
			began := time.Now()
			if _, err := streams[i].Write(statusRequest); err != nil {
				return nil, nil, err
			}
			if _, err := io.ReadFull(streams[i], replies[i]); err != nil {
				return nil, nil, err
			}
			times[i] = append(times[i], time.Since(began))
		}
		if !bytes.HasPrefix(replies[0], statusHeader) {
			return nil, nil, fmt.Errorf("the status was % X", replies[0])
		}
	}
	return times[0], times[1], nil
}

// replyRest is a pause between requests. The processor's caches cool in it, so
// every reply is slower than in a tight loop, and more like those to a real controller.
const replyRest = time.Millisecond

func (b *bench) reply() error {
	s, err := b.serve("")
	if err != nil {
		return err
	}
	defer s.close()
	races, stop, err := b.races(s)
	if err != nil {
		return err
	}
	defer stop()
	for _, r := range races {
		for _, rest := range []time.Duration{0, replyRest} {
			ours, theirs, err := r.run(b.period, rest)
			if err != nil {
				return err
			}
			pace, times := "back to back", ratio(ours.median(), theirs.median())
			if rest > 0 {
				pace = fmt.Sprint(milli(rest), " apart")
			}
			report(fmt.Sprintf("Request to reply, %s, %s: median", r.medium, pace),
				fmt.Sprintf("%s, %.2f ×", micro(ours.median()), times), "echo "+micro(theirs.median()),
				"at most 1.2 ×", times <= 1.2)
			reportOverdue("… replies past 9 ms", ours, theirs)
		}
	}
	return s.err
}

func reportOverdue(work string, ours, theirs sample) {
	late, baseline := ours.over(sonyLimit), theirs.over(sonyLimit)
	noise := 2 + 2*math.Sqrt(float64(baseline)) // rare events scatter by about their square root
	report(work, fmt.Sprintf("%d of %d; worst %s", late, len(ours), milli(ours.quantile(1))),
		fmt.Sprintf("echo %d; %s", baseline, milli(theirs.quantile(1))),
		"no more, give or take noise", float64(late) <= float64(baseline)+noise)
}
