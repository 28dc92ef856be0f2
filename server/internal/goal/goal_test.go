package goal

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/rackfile"
)

// still is a rack of one unit, which a test moves by hand.
type still struct {
	now      time.Duration
	state    map[string]any
	messages int
}

func (s *still) Now() time.Duration        { return s.now }
func (s *still) State(string) any          { return s.state }
func (*still) Link(string) string          { return "up" }
func (*still) Label(_, name string) string { return "tape of " + name }
func (*still) Port(_, _ string) any        { return map[string]any{"address": 33408.0} }
func (s *still) Messages(Tap) int          { return s.messages }

func setUp(t testing.TB) (*still, Scope) {
	t.Helper()
	spec, err := rackfile.Parse([]byte("id = 'r'\ndevice = [{ id = 'my-sw', model = 'vs2016' }]"), ".", catalog.Models())
	if err != nil {
		t.Fatal(err)
	}
	rack := &still{}
	const state = `{"n": 3, "word": "Saved", "ready": [1, 2], "by": {"7": {"on": true}}, "takes": [{"to": [5]}, {"to": [9]}]}`
	if err := json.Unmarshal([]byte(state), &rack.state); err != nil {
		t.Fatal(err)
	}
	return rack, Scope{Rack: spec, Names: map[string]string{"u": "my_sw", "big": "u.n > 4"}}
}

func follow(t *testing.T, text string, rack Rack, scope Scope) *Check {
	t.Helper()
	expr, err := Compile(text, scope)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return expr.Follow(rack)
}

func TestValues(t *testing.T) {
	rack, scope := setUp(t)
	for text, want := range map[string]bool{
		"my_sw.n == 3\n&& !big":                                      true,
		"u.n * 2 - 1 == 10 / 2 && abs(-u.n) == 3":                    true,
		"near(u.n, 4, 1) && !near(u.n, 4, 0.9)":                      true,
		"u.ready == list(1, 2) && u.ready[-1] == 2":                  true,
		`u.by[7].on && has(u.by, "7") && len(u.by) == 1`:             true,
		`has(u.word, "SAVE") && has(u.ready, 2)`:                     true,
		"count(u.takes, any(it.to, it > 6) && len(it.to) == 1) == 1": true,
		`link(my_sw) == "up" && has(label(my_sw, "input-2"), "2")`:   true,
		`port(my_sw, "rs232").address == 0x8280`:                     true,
		"u.ready[2] == null && u.nothing.at.all == null":             true,
		"u.nothing < 1 || u.nothing >= 1 || u.word > 1":              false,
		"all(u.ready, it == 1)":                                      false,
		"u.n":                                                        false,
		"u.ready[0 / 0] != null":                                     false,
	} {
		check := follow(t, text, rack, scope)
		if check.Begin(); check.Holds() != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestThePast(t *testing.T) {
	// n is 3 as the drill starts, 4 as the step begins, and then these, a second apart.
	values := []float64{4, 5, 5, 5, 3, 5}
	for text, want := range map[string]string{
		"u.n == start(u.n)":                 "....x.",
		"u.n == before(u.n) + 1":            ".xxx.x",
		"ever(big)":                         ".xxxxx",
		"held(big) >= 2":                    "...x..",
		"ever(held(big) >= 2)":              "...xxx",
		`traffic(my_sw, "rs232", "a") == 2`: ".x....",
	} {
		rack, scope := setUp(t)
		check := follow(t, text, rack, scope)
		rack.state["n"], rack.messages = 4.0, 10
		check.Begin()
		var got []byte
		for _, n := range values {
			rack.state["n"], rack.now, rack.messages = n, rack.now+time.Second, rack.messages+1
			got = append(got, map[bool]byte{true: 'x', false: '.'}[check.Holds()])
		}
		if string(got) != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestFaults(t *testing.T) {
	_, scope := setUp(t)
	for i := range 30 {
		scope.Names[fmt.Sprint("x", i)] = fmt.Sprintf("x%d + x%[1]d", i+1)
	}
	scope.Names["x30"] = "1"
	for text, want := range map[string]string{
		"big and big":                    `cannot be read from "and big"`,
		"u.word == 'Saved'":              "double quotes",
		"(big":                           "ends too soon",
		"it > 1":                         "stands for nothing",
		"any(u.ready, ever(it > 1))":     "stands for nothing",
		"helt(big)":                      `Did you mean "held"?`,
		"near(1, 2)":                     "takes 3 arguments, not 2",
		`link("my-sw")`:                  "with no quotes",
		"port(my_sw, rs232)":             "text in double quotes",
		"u.n % 2":                        "no operator %",
		"u.ready[1:]":                    "a form that goals lack",
		"x0":                             "more than 2000 parts",
		strings.Repeat("(", MaxLength+1): "has 1001 characters",
	} {
		if _, err := Compile(text, scope); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func TestAGoalThatTakesTooLongDoesNotHold(t *testing.T) {
	rack, scope := setUp(t)
	const depth = 60
	if follow(t, strings.Repeat("any(u.ready, ", depth)+"true"+strings.Repeat(")", depth), rack, scope).Holds() {
		t.Error("it holds")
	}
}

func FuzzCompile(f *testing.F) {
	f.Add(`any(u.takes, it.to[-1] > start(u.n)) && held(has(u.word, "a")) > traffic(my_sw, "rs232", "")`)
	rack, scope := setUp(f)
	f.Fuzz(func(t *testing.T, text string) {
		expr, err := Compile(text, scope)
		if err != nil {
			return
		}
		check := expr.Follow(rack)
		if check.Begin(); check.Holds() != check.Holds() { //nolint:staticcheck // each call is another look
			t.Error("two looks at a still rack differ")
		}
	})
}
