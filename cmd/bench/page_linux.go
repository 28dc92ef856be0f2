package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
)

const presses = 100

// stampKeys makes the page note the wall time at which each input key lights.
const stampKeys = `(window.lit = [], new MutationObserver((changes) => {
	if (changes.some((change) => change.target.ariaPressed === "true")) {
		lit.push(performance.timeOrigin + performance.now());
	}
}).observe(document.querySelector(".vs2016 .inputs"), {subtree: true, attributeFilter: ["aria-pressed"]}), true)`

// countFrames keeps a count of animation frames in the page.
const countFrames = `(window.drawn = 0, (function count() { drawn++; requestAnimationFrame(count); })(), true)`

func (b *bench) page() error {
	s, err := b.serve("")
	if err != nil {
		return err
	}
	defer s.close()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it will not start as root otherwise
	}
	allocator, free := chromedp.NewExecAllocator(b.ctx, options...)
	defer free()
	tab, closeTab := chromedp.NewContext(allocator)
	defer closeTab()
	err = chromedp.Do(tab, chromedp.EmulateViewport(1440, 900), chromedp.Navigate(s.address()),
		chromedp.WaitReady("#rack[data-ready]"))
	if err != nil {
		return err
	}
	if err := b.wireToPage(tab, s); err != nil {
		return err
	}
	return b.allMoving(tab, s)
}

func (b *bench) wireToPage(tab context.Context, s *server) error {
	wire, err := dial(s.endpoint("switcher", "rs232"))
	if err != nil {
		return err
	}
	defer wire.Close()
	if _, err := chromedp.Run(tab, chromedp.Evaluate[bool](stampKeys)); err != nil {
		return err
	}
	var times sample
	for i := range presses {
		sent := time.Now()
		if _, err := wire.Write([]byte{0x00, 0x81 + byte(i%2)}); err != nil {
			return err
		}
		if _, err := io.ReadFull(wire, make([]byte, 2)); err != nil {
			return err
		}
		b.sleep(90 * time.Millisecond)
		lit, err := chromedp.Run(tab, chromedp.Poll[float64]("lit.pop()"))
		if err != nil {
			return err
		}
		times = append(times, time.UnixMicro(int64(lit*1000)).Sub(sent))
	}
	report("Byte on the wire to change in the page: median", milli(times.median()), "",
		"within 2 fields, 33.4 ms", times.median().Seconds() <= 2*fieldTime)
	return nil
}

func (b *bench) allMoving(tab context.Context, s *server) error {
	s.watch(demo)
	s.roll(demo)
	b.sleep(time.Second) // past the full state
	if _, err := chromedp.Call(tab, performance.Enable, performance.EnableParams{}); err != nil {
		return err
	}
	if _, err := chromedp.Run(tab, chromedp.Evaluate[bool](countFrames)); err != nil {
		return err
	}
	// Only what is in sight is animated, so each part of the rack has its turn.
	var worst time.Duration
	var worstAt string
	began, received := time.Now(), s.received.Load()
	for _, unit := range []string{"switcher", "a83", "a812", "a820mch", "cctv-matrix", "cctv-camera-1"} {
		scroll := fmt.Sprintf(`(document.getElementById("unit-%s").scrollIntoView(), true)`, unit)
		if _, err := chromedp.Run(tab, chromedp.Evaluate[bool](scroll)); err != nil {
			return err
		}
		b.sleep(time.Second / 2)
		work, err := workPerFrame(tab, func() { b.sleep(b.period / 4) })
		if err != nil {
			return err
		}
		if work > worst {
			worst, worstAt = work, unit
		}
	}
	rate := float64(s.received.Load()-received) / time.Since(began).Seconds() / 1000
	report("Demo rack, all moving: script, style and layout for a frame",
		fmt.Sprintf("%s at worst, at %s", milli(worst), worstAt), "", "within 16.7 ms", worst < time.Second/60)
	report("… on the socket", fmt.Sprintf("%.1f kB/s", rate), "", "under 5 kB/s", rate < 5)
	return s.err
}

func workPerFrame(tab context.Context, during func()) (time.Duration, error) {
	seconds, frames, err := workSoFar(tab)
	if err != nil {
		return 0, err
	}
	during()
	laterSeconds, laterFrames, err := workSoFar(tab)
	return time.Duration((laterSeconds - seconds) / max(laterFrames-frames, 1) * float64(time.Second)), err
}

func workSoFar(tab context.Context) (seconds, frames float64, err error) {
	result, err := chromedp.Call(tab, performance.GetMetrics, struct{}{})
	if err != nil {
		return 0, 0, err
	}
	for _, metric := range result.Metrics {
		if metric.Name == "ScriptDuration" || metric.Name == "RecalcStyleDuration" || metric.Name == "LayoutDuration" {
			seconds += metric.Value
		}
	}
	frames, err = chromedp.Run(tab, chromedp.Evaluate[float64]("drawn"))
	return seconds, frames, err
}
