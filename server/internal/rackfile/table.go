package rackfile

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fieldrack/devices"
)

// table is a table of a file or an object of a [Document], not yet checked. A key
// whose value is JSON's null counts as absent.
type table struct {
	values map[string]any
	path   string // "device[1].port[0]"
	place  *place
}

func (t table) has(key string) bool { return t.values[key] != nil }

// fault places a fault at a key, or at the table itself if key is empty.
func (t table) fault(key, cause, remedy string) error {
	return &Fault{Line: t.place.lineOf(key), Key: t.pathTo(key), Cause: cause, Remedy: remedy}
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]{1,60}$`)

func (t table) pathTo(key string) string {
	if key != "" && !bareKey.MatchString(key) {
		key = quote(key)
	}
	return strings.Trim(t.path+"."+key, ".")
}

// alsoAt gives the line of a key, for a fault that is placed elsewhere.
func (t table) alsoAt(key string) string {
	if t.place == nil {
		return ""
	}
	return fmt.Sprintf(" (line %d)", t.place.lineOf(key))
}

// keys returns the table's keys in the order of the file.
func (t table) keys() []string {
	return slices.SortedFunc(maps.Keys(t.values), func(a, b string) int {
		return cmp.Or(t.place.lineOf(a)-t.place.lineOf(b), cmp.Compare(a, b))
	})
}

// tables returns the list of tables under a key. header is how a file begins one.
func (t table) tables(key, header string) ([]table, error) {
	notTables := func() error {
		return t.fault(key, key+" must be a list of tables",
			fmt.Sprintf("Begin each with %s, in double brackets.", header))
	}
	items, ok := t.values[key].([]any)
	if !ok && t.has(key) {
		return nil, notTables()
	}
	tables := make([]table, len(items))
	for i, item := range items {
		values, ok := item.(map[string]any)
		if !ok {
			return nil, notTables()
		}
		tables[i] = table{values: values, path: fmt.Sprintf("%s[%d]", t.pathTo(key), i), place: t.place.key(key).item(i)}
	}
	return tables, nil
}

// text returns the text of a key without the spaces round it, or "" if it is absent.
func (t table) text(key string) (string, error) {
	text, ok := t.values[key].(string)
	if !ok && t.has(key) || !utf8.ValidString(text) {
		return "", t.fault(key, key+" must be text", fmt.Sprintf(`Put it in quotes: %s = "…".`, key))
	}
	return strings.TrimSpace(text), nil
}

// idPattern needs no escaping in a URL, a file name or an MQTT topic.
var idPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*(\.[A-Za-z0-9_-]+)*$`)

// id returns the id of a rack or a device, which what names.
func (t table) id(what, remedyIfAbsent string) (string, error) {
	id, err := t.text("id")
	switch {
	case err != nil:
		return "", err
	case id == "":
		return "", t.fault("id", "the "+what+" has no id", remedyIfAbsent)
	case !idPattern.MatchString(id):
		return "", t.fault("id", fmt.Sprintf("the id %s cannot be part of a web address", quote(id)),
			"Begin with a letter or digit, and use only A to Z, a to z, digits, - and _. Free text goes in name.")
	case len(id) > MaxIDLength:
		return "", t.fault("id", fmt.Sprintf("the id has %d characters", len(id)),
			fmt.Sprintf("Shorten it to %d.", MaxIDLength))
	}
	return id, nil
}

// name returns the name that people see.
func (t table) name(fallback string) (string, error) {
	name, err := t.text("name")
	name = norm.NFC.String(strings.Map(plainSpace, name))
	switch length := utf8.RuneCountInString(name); {
	case err != nil:
		return "", err
	case strings.ContainsFunc(name, unicode.IsControl):
		return "", t.fault("name", "the name holds a line break or another control character",
			`Keep it to one line. For a backslash, write \\.`)
	case length > MaxNameLength:
		return "", t.fault("name", fmt.Sprintf("the name has %d characters", length),
			fmt.Sprintf("Shorten it to %d.", MaxNameLength))
	}
	return cmp.Or(name, fallback), nil
}

// plainSpace turns a no-break space and its kin, which come with pasted text, into
// the space that they look like.
func plainSpace(r rune) rune {
	if unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}

// pick returns the known word that a key names, whatever its case, or fallback if
// the key is absent. With no fallback, the key must be given.
func pick[W ~string](t table, key string, known []W, fallback W) (W, error) {
	word, err := t.text(key)
	if err != nil {
		return "", err
	}
	if word == "" && fallback != "" {
		return fallback, nil
	}
	if i := slices.IndexFunc(known, func(w W) bool { return strings.EqualFold(string(w), word) }); i >= 0 {
		return known[i], nil
	}
	words := names(known, func(w W) string { return string(w) })
	if word == "" {
		return "", t.fault(key, key+" is missing", fmt.Sprintf(`Add %s = "…", with %s.`, key, list(words, "or")))
	}
	return "", t.fault(key, fmt.Sprintf("there is no %s %s", key, quote(word)), suggest(word, words))
}

// flag returns the value of a switch that is off by default.
func (t table) flag(key string) (bool, error) {
	value, err := t.value(key, &devices.Param{Kind: devices.SwitchKind})
	on, _ := value.(bool)
	return on, err
}

func (t table) number(key string, param *devices.Param) (int, error) {
	value, err := t.value(key, param)
	n, _ := value.(int)
	return n, err
}

// settings returns a value for each of params.
func (t table) settings(params []devices.Param) (devices.Values, error) {
	values := make(devices.Values, len(params))
	for _, param := range params {
		value, err := t.value(param.Name, &param)
		if err != nil {
			return nil, err
		}
		values[param.Name] = value
	}
	return values, nil
}

// value returns the checked value of a key, or its default.
func (t table) value(key string, param *devices.Param) (any, error) {
	if !t.has(key) {
		if value, err := param.Check(param.Default); err == nil && param.Default != nil {
			return value, nil // a copy, and just as if the file had spelt it out
		}
		return param.Default, nil
	}
	if err := t.checkParts(key, param); err != nil {
		return nil, err
	}
	value, err := param.Check(t.values[key])
	if err != nil {
		return nil, t.fault(key, fmt.Sprintf("%s: %v", key, err), valueRemedy(param, t.values[key]))
	}
	return value, nil
}

// checkParts places a fault in a list or a table, which may span lines, at the
// item that has it.
func (t table) checkParts(key string, param *devices.Param) error {
	parts := table{path: t.pathTo(key), place: t.place.key(key)}
	switch given := t.values[key].(type) {
	case []any:
		for i, item := range given {
			if _, err := param.Check([]any{item}); err != nil {
				_, err = param.Check(given[:i+1]) // for the item's number
				parts.place = parts.place.item(i)
				return parts.fault("", fmt.Sprintf("%s: %v", key, err), valueRemedy(param, nil))
			}
		}
	case map[string]any:
		if param.Kind == devices.TableKind {
			parts.values = given
			return parts.checkEntries(key, param)
		}
	}
	return nil
}

func (t table) checkEntries(key string, param *devices.Param) error {
	seen := map[string]bool{}
	for _, name := range t.keys() {
		folded := strings.ToLower(strings.TrimSpace(name))
		if _, err := param.Check(map[string]any{name: param.Min}); err != nil {
			return t.fault(name, fmt.Sprintf("%s has no entry %s", key, quote(name)), suggest(name, param.Choices))
		}
		if _, err := param.Check(map[string]any{name: t.values[name]}); err != nil {
			return t.fault(name, fmt.Sprintf("%s.%v", key, err), valueRemedy(param, nil))
		}
		if seen[folded] {
			return t.fault(name, fmt.Sprintf("%s has the entry %s twice", key, quote(folded)), "Remove one of the two.")
		}
		seen[folded] = true
	}
	return nil
}

func valueRemedy(param *devices.Param, given any) string {
	word, isText := given.(string)
	switch {
	case isText && param.Kind == devices.SwitchKind:
		return "Write true or false, without quotes."
	case isText && param.Kind == devices.ChoiceKind:
		if name, likely := nearest(word, param.Choices); likely {
			return fmt.Sprintf("Did you mean %q?", name)
		}
	}
	remedy := "Correct it, or leave it out for the default."
	if n, ok := param.Default.(int); ok {
		remedy = fmt.Sprintf("Correct it, or leave it out for the default, %s.", param.Format(n))
	}
	return strings.TrimSpace(param.Help + " " + remedy)
}
