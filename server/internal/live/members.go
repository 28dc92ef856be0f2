package live

import (
	"bytes"
	"encoding/json"
)

// members cuts a JSON object, which is known to be valid, into its top-level
// keys and values. Anything else has none. The values point into the object.
//
// Decoding into a map would do the same, but checks and copies every byte, which
// for a class of trainees was a tenth of the server's work.
func members(object []byte) map[string]json.RawMessage {
	object = bytes.TrimSpace(object)
	if !bytes.HasPrefix(object, []byte("{")) {
		return nil
	}
	found := map[string]json.RawMessage{}
	for rest := object[1:]; len(rest) > 0; {
		var key, value []byte
		if key, rest = cutValue(rest); len(key) < len(`""`) {
			break
		}
		value, rest = cutValue(rest)
		name := string(key[1 : len(key)-1])
		if bytes.ContainsFunc(key, func(r rune) bool { return r == '\\' || r > '~' }) {
			var unquoted string
			_ = json.Unmarshal(key, &unquoted) // it is valid
			name = unquoted
		}
		found[name] = value
	}
	return found
}

// cutValue returns the value at the start of text, and what follows the colon,
// comma or brace that ends it.
func cutValue(text []byte) (value, rest []byte) {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
		case depth > 0 && (c == '}' || c == ']'):
			depth--
		case depth == 0 && (c == ':' || c == ',' || c == '}'):
			return bytes.TrimSpace(text[:i]), text[i+1:]
		}
	}
	return nil, nil
}
