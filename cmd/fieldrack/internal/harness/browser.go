package harness

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
)

// browser is the one Chromium that all the tests of a run share.
var browser struct {
	once  sync.Once
	ctx   context.Context
	close func()
	err   error
}

func findChromium() string {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func sharedBrowser(t testing.TB) context.Context {
	t.Helper()
	path := findChromium()
	if path == "" {
		Missing(t, "Chromium", "run apt-get install chromium, or set CHROMIUM to the path of Chrome or Chromium")
	}
	browser.once.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:],
			chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(Patience),
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
			// No name but localhost resolves, so the browser reaches nothing beyond this machine.
			chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"),
		)
		if os.Geteuid() == 0 {
			options = append(options, chromedp.NoSandbox) // it will not start as root otherwise
		}
		allocator, freeAllocator := chromedp.NewExecAllocator(context.Background(), options...)
		ctx, free := chromedp.NewContext(allocator)
		browser.ctx, browser.close = ctx, func() { free(); freeAllocator() }
		browser.err = chromedp.Do(ctx, chromedp.Navigate("about:blank"))
	})
	if browser.err != nil {
		t.Fatalf("starting Chromium: %v", browser.err)
	}
	return browser.ctx
}

func closeBrowser() {
	if browser.close != nil {
		browser.close()
	}
}
