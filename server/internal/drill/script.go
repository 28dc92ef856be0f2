package drill

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"fieldrack/devices"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

// script is what a person might do, one action after another.
type script []action

type verb string

const (
	press  verb = "press"
	down   verb = "down"
	up     verb = "up"
	set    verb = "set"
	write  verb = "write"
	send   verb = "send"
	rewire verb = "port"
	fault  verb = "fault"
	mend   verb = "mend"
	choose verb = "choose"
	wait   verb = "wait"
	until  verb = "until"
)

// forms shows how each action is written.
var forms = map[verb]string{
	press:  "press DEVICE KEY…",
	down:   "down DEVICE KEY",
	up:     "up DEVICE CONTROL",
	set:    "set DEVICE CONTROL VALUE",
	write:  "write DEVICE LABEL TEXT",
	send:   "send DEVICE CONNECTOR HEX",
	rewire: "port DEVICE CONNECTOR KEY=VALUE…",
	fault:  "fault DEVICE CONNECTOR KEY=VALUE…",
	mend:   "mend DEVICE CONNECTOR",
	choose: "choose NUMBER",
	wait:   "wait SECONDS",
	until:  "until CONDITION",
}

// action is one thing done. Its verb says which of the other fields count.
type action struct {
	verb   verb
	line   int
	target Target

	value   json.RawMessage
	text    string
	symbols []devices.Symbol
	keys    map[string]any // of a port's table
	faults  engine.Faults
	choice  int // from 0
	length  time.Duration
	when    *condition
}

// caption puts into words what was typed or sent. A key needs none.
func (a *action) caption() string {
	switch a.verb {
	case set, write:
		if a.text == "true" || a.text == "false" {
			return ""
		}
		return "Enter: " + a.text
	case send:
		return "Send: " + a.text
	case rewire, fault:
		return "Set: " + a.text
	case mend:
		return "Clear the port's faults"
	default:
		return ""
	}
}

func firstWord(text string) (word, rest string) {
	end := strings.IndexFunc(text, unicode.IsSpace)
	if end < 0 {
		return text, ""
	}
	return text[:end], strings.TrimSpace(text[end:])
}

func (r *reader) script(table rackfile.Source, key string) script {
	var actions script
	var waits time.Duration
	for _, item := range table.Items(key) {
		for _, a := range r.actions(item) {
			actions, waits = append(actions, a), waits+a.length
		}
		if len(actions) > MaxActions || waits > maxScript {
			r.top.Note(faultAt(item.Line, "Split it over several steps.",
				"%s has more than %d actions, or waits more than %.0f seconds", key, MaxActions, maxScript.Seconds()))
			break
		}
	}
	return actions
}

// actions reads one item of a script, which is several actions if it presses several keys.
func (r *reader) actions(item rackfile.Item) []action {
	word, rest := firstWord(item.Text)
	a := action{verb: verb(strings.ToLower(word)), line: item.Line}
	if forms[a.verb] == "" {
		var known []string
		for _, v := range slices.Sorted(maps.Keys(forms)) {
			known = append(known, string(v))
		}
		r.top.Note(faultAt(item.Line, rackfile.Suggest(word, known), "there is no action %.60q", word))
		return nil
	}
	if problem := r.complete(&a, rest); problem != "" {
		r.top.Note(faultAt(item.Line, "Write "+forms[a.verb]+".", "%.60q %s", item.Text, problem))
		return nil
	}
	all := []action{a}
	if a.verb == press {
		for key := range strings.FieldsSeq(a.text) {
			a.target.Name = key
			r.target(a.target, a.line)
			all = append(all, a)
		}
	}
	return all
}

// complete fills an action in from what follows its verb, or says what is wrong with that.
func (r *reader) complete(a *action, rest string) (problem string) {
	switch a.verb {
	case until:
		a.when = r.compile(rest, a.line)
		return ""
	case wait:
		seconds, err := strconv.ParseFloat(rest, 64)
		if inRange := seconds > 0 && seconds <= maxWait.Seconds(); err != nil || !inRange {
			return fmt.Sprintf("needs a number of seconds, up to %.0f", maxWait.Seconds())
		}
		a.length = time.Duration(seconds * float64(time.Second))
		return ""
	case choose:
		number, err := strconv.Atoi(rest)
		if a.choice = number - 1; err != nil || number < 1 || number > MaxItems {
			return "needs the number of a choice, from 1"
		}
		return ""
	}
	a.target.Device, rest = firstWord(rest)
	if a.target.Name, a.text = firstWord(rest); a.target.Name == "" {
		return "ends too soon"
	}
	switch a.verb {
	case write:
		a.target.Kind = tapeTarget
	case send, rewire, fault, mend:
		a.target.Kind = portTarget
	default:
		a.target.Kind = controlTarget
	}
	r.target(a.target, a.line)
	return a.readText()
}

// readText reads what follows an action's target.
func (a *action) readText() (problem string) {
	var err error
	switch takesNone := a.verb == down || a.verb == up || a.verb == mend; {
	case a.verb == press, a.verb == write, takesNone && a.text == "":
	case takesNone:
		return "goes on too long"
	case a.text == "":
		return "ends too soon"
	case a.verb == set:
		a.value = jsonOf(a.text)
		if !strings.ContainsAny(a.text, " \n{[") {
			a.target.Value = strings.Trim(a.text, `"`)
		}
	case a.verb == send:
		a.symbols, err = devices.ParseSymbols(a.text)
	case a.verb == rewire:
		err = decodePairs(a.text, &a.keys)
	default:
		err = decodePairs(a.text, &a.faults)
	}
	if err != nil {
		return fmt.Sprintf("cannot be read: %.120s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return ""
}

// jsonOf takes what is not JSON as text, so that most values need no quotes.
func jsonOf(text string) json.RawMessage {
	if json.Valid([]byte(text)) {
		return json.RawMessage(text)
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	return quoted
}

// decodePairs reads "key=value key=value" as it would the same JSON object.
func decodePairs(text string, into any) error {
	object := map[string]json.RawMessage{}
	for pair := range strings.FieldsSeq(text) {
		key, value, found := strings.Cut(pair, "=")
		if !found || key == "" {
			return fmt.Errorf("%.30q is not KEY=VALUE", pair)
		}
		object[key] = jsonOf(value)
	}
	encoded, err := json.Marshal(object)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}
