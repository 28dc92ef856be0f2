package live

import (
	"bytes"
	"encoding/json"
	"maps"
	"testing"
)

func FuzzMembers(f *testing.F) {
	for _, seed := range []string{
		`{}`, ` { "a" : [1, {"b": "}"}] , "c\"\u00e9" : "\\" , "":null} `, `{"a":1,"a":2}`, `[{"a":1}]`, `null`, `{"é":{}}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got := members(data) // whatever it is given, it must not panic
		var want map[string]json.RawMessage
		_ = json.Unmarshal(data, &want)
		if json.Valid(data) && !maps.EqualFunc(got, want, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) }) {
			t.Errorf("%s has the members %s, want %s", data, got, want)
		}
	})
}
