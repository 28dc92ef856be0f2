package harness

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// Screen is the kind of device that a page is shown on.
type Screen struct {
	Width, Height int64
	Touch         bool
}

// The usual screens.
var (
	Desktop = Screen{Width: 1440, Height: 900}
	Tablet  = Screen{Width: 820, Height: 1180, Touch: true}
	Phone   = Screen{Width: 390, Height: 844, Touch: true}
)

// Page is a person at a browser, with cookies of their own. Selectors are CSS,
// and every method waits for its element. An error in a script fails the test.
type Page struct {
	t   testing.TB
	url string
	// Context is the tab, for what chromedp can do beyond these methods.
	Context context.Context
}

// Browse opens a page of the server on a screen. For a rack's page it waits
// until the panels are live.
func (c *Client) Browse(screen Screen, path string) *Page {
	c.t.Helper()
	ctx, closeTab := chromedp.NewContext(sharedBrowser(c.t), chromedp.WithNewBrowserContext())
	p := &Page{t: c.t, url: c.URL, Context: ctx}
	messages, problems, read := chromedp.Console(ctx), &Buffer{}, make(chan struct{})
	go func() {
		defer close(read)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || message.Type == "error" && message.Source != "network" {
				fmt.Fprintf(problems, "%s:%d: %s\n", message.URL, message.Line+1, message.Text)
			}
		}
	}()
	c.t.Cleanup(func() {
		closeTab()
		<-read
		if text := problems.String(); text != "" {
			c.t.Errorf("the page had errors:\n%.2000s", text)
		}
	})
	var options []chromedp.EmulateViewportOption
	if screen.Touch {
		options = append(options, chromedp.EmulateTouch)
	}
	p.Do(chromedp.EmulateViewport(screen.Width, screen.Height, options...))
	p.Visit(path)
	return p
}

// Visit goes to another page of the server.
func (p *Page) Visit(path string) {
	p.t.Helper()
	p.Do(chromedp.Navigate(p.url + path))
	p.Await(`!document.querySelector("#rack:not([data-ready])")`)
}

// Do runs chromedp actions.
func (p *Page) Do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.Context, Patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

// Eval returns the value of a JavaScript expression, waiting for it if it is a promise.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	value, err := eval[T](p, expression)
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func eval[T any](p *Page, expression string) (T, error) {
	ctx, cancel := context.WithTimeout(p.Context, Patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Await waits until a JavaScript expression is truthy.
func (p *Page) Await(expression string) {
	p.t.Helper()
	var err error
	if !waitFor(func() (holds bool) {
		holds, err = eval[bool](p, "Boolean("+expression+")") // it fails while a page is loading
		return holds
	}) {
		p.t.Fatalf("gave up waiting for %s (last error: %v)", expression, err)
	}
}

func (p *Page) query(selector string) string {
	return fmt.Sprintf("document.querySelector(%s)", encode(p.t, selector))
}

// AwaitElement waits until an element that matches is shown.
func (p *Page) AwaitElement(selector string) {
	p.t.Helper()
	p.Await(p.query(selector) + "?.checkVisibility()")
}

// AwaitGone waits until no element that matches is shown.
func (p *Page) AwaitGone(selector string) {
	p.t.Helper()
	p.Await(fmt.Sprintf("![...document.querySelectorAll(%s)].some((e) => e.checkVisibility())", encode(p.t, selector)))
}

// Text returns an element's text, or an input's value. It is "" if there is no such element.
func (p *Page) Text(selector string) string {
	text, _ := eval[string](p, fmt.Sprintf(
		`((e) => e.matches("input, select, textarea") ? e.value : e.textContent)(%s)`, p.query(selector)))
	return text
}

// AwaitText waits until an element's Text holds some words.
func (p *Page) AwaitText(selector, words string) {
	p.t.Helper()
	if !waitFor(func() bool { return strings.Contains(p.Text(selector), words) }) {
		p.t.Fatalf("%s reads %.500q, want %q in it", selector, p.Text(selector), words)
	}
}

// AwaitRefusal waits until a control is refused with some words.
func (p *Page) AwaitRefusal(words string) {
	p.t.Helper()
	p.AwaitText(".bubble.refusal:popover-open", words)
}

// Screenshot saves the whole page as NAME.png in the folder that SCREENSHOTS
// names. Without that variable it does nothing.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	dir := os.Getenv("SCREENSHOTS")
	if dir == "" {
		return
	}
	picture, err := chromedp.Run(p.Context, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o600)
	}
	if err != nil {
		p.t.Fatal(err)
	}
}

// Control returns the selector of a device's control.
func Control(device, control string) string {
	return fmt.Sprintf(`[data-device=%q] [data-control=%q]`, device, control)
}

// Lit returns the selector of a device's key while it is lit.
func Lit(device, control string) string { return Control(device, control) + `[aria-pressed="true"]` }
