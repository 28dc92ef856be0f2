package harness

import (
	"context"
	"fmt"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// Point is a place in the window.
type Point struct{ X, Y float64 }

// Centre scrolls an element into view and returns its middle, once nothing covers it there.
func (p *Page) Centre(selector string) Point {
	p.t.Helper()
	middle := `(({x, y, width, height}) => ({X: x + width / 2, Y: y + height / 2}))(e.getBoundingClientRect())`
	p.Await(fmt.Sprintf(`((e) => e?.checkVisibility() && ["nearest", "center", "end"].some((block) => {
		e.scrollIntoView({block, inline: "nearest"});
		const {X, Y} = %s;
		return e.contains(document.elementFromPoint(X, Y));
	}))(%s)`, middle, p.query(selector)))
	return Eval[Point](p, fmt.Sprintf("((e) => %s)(%s)", middle, p.query(selector)))
}

// Click clicks an element with the mouse.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.MouseUp(p.MouseDown(selector))
}

// MouseDown presses the mouse on an element, and returns where.
func (p *Page) MouseDown(selector string) Point {
	p.t.Helper()
	at := p.Hover(selector)
	p.mouse(input.DispatchMouseEventTypeMousePressed, at)
	return at
}

// MouseMove drags the mouse, with its button down, to a point.
func (p *Page) MouseMove(to Point) {
	p.t.Helper()
	p.mouse(input.DispatchMouseEventTypeMouseMoved, to)
}

// MouseUp lets the mouse's button go at a point.
func (p *Page) MouseUp(at Point) {
	p.t.Helper()
	p.mouse(input.DispatchMouseEventTypeMouseReleased, at)
}

// Drag drags an element by so many pixels.
func (p *Page) Drag(selector string, right, down float64) {
	p.t.Helper()
	from := p.MouseDown(selector)
	p.MouseMove(Point{from.X + right/2, from.Y + down/2})
	p.MouseMove(Point{from.X + right, from.Y + down})
	p.MouseUp(Point{from.X + right, from.Y + down})
}

// Hover moves the mouse over an element, and returns where.
func (p *Page) Hover(selector string) Point {
	p.t.Helper()
	at := p.Centre(selector)
	p.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at.X, at.Y))
	return at
}

func (p *Page) mouse(kind input.DispatchMouseEventType, at Point) {
	p.t.Helper()
	p.Do(chromedp.MouseEvent(kind, at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

// Tap touches an element, on a screen that has touch.
func (p *Page) Tap(selector string) {
	p.t.Helper()
	p.FingerDown(selector)
	p.FingerUp()
}

// FingerDown puts a finger on an element, and keeps it still.
func (p *Page) FingerDown(selector string) {
	p.t.Helper()
	at := p.Centre(selector)
	p.touch(input.DispatchTouchEventTypeTouchStart, []*input.TouchPoint{{X: at.X, Y: at.Y}})
}

// FingerUp lifts the finger.
func (p *Page) FingerUp() {
	p.t.Helper()
	p.touch(input.DispatchTouchEventTypeTouchEnd, []*input.TouchPoint{})
}

func (p *Page) touch(kind input.DispatchTouchEventType, points []*input.TouchPoint) {
	p.t.Helper()
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
		return err
	}))
}

// Focus gives an element the keyboard.
func (p *Page) Focus(selector string) {
	p.t.Helper()
	p.Await(fmt.Sprintf("((e) => (e?.focus(), e === document.activeElement))(%s)", p.query(selector)))
}

// Keys types on the keyboard. The package kb names Enter, Tab and the arrows.
func (p *Page) Keys(keys string) {
	p.t.Helper()
	p.Do(chromedp.KeyEvent(keys))
}

// Fill types text into a field, over what it held.
func (p *Page) Fill(selector, text string) {
	p.t.Helper()
	p.Focus(selector)
	p.Await(fmt.Sprintf("(%s.select(), true)", p.query(selector)))
	p.Keys(text)
}

// Choose picks the option with a value from a list.
func (p *Page) Choose(selector, value string) {
	p.t.Helper()
	p.Await(fmt.Sprintf(`((e, value) => {
		if (![...e.options].some((option) => option.value === value)) return false;
		e.value = value;
		["input", "change"].forEach((type) => e.dispatchEvent(new Event(type, {bubbles: true})));
		return true;
	})(%s, %s)`, p.query(selector), encode(p.t, value)))
}
