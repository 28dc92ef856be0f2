package rackfile

import (
	"fmt"
	"strings"
	"unicode"

	"fieldrack/devices"
)

// maxInline is the longest table that is written on one line.
const maxInline = 72

// Format writes the rack as a file that [Parse] reads back with nothing lost.
// Equal racks give equal text, with every connector and default spelt out. Paths
// inside dir are written relative to it; if dir is empty, all are absolute.
func (r *Rack) Format(dir string) string {
	var text strings.Builder
	writeEntries(&text, r.entries())
	for _, device := range r.Devices {
		fmt.Fprintf(&text, "\n%s\n", deviceHeader)
		writeEntries(&text, device.entries())
		for _, port := range device.Ports {
			fmt.Fprintf(&text, "\n%s\n", portHeader)
			writeEntries(&text, port.entries(&device, dir))
		}
	}
	return text.String()
}

// writeEntries is our own, since the library's encoder cannot write hex, nor keep
// the order of keys that are known only when it runs.
func writeEntries(text *strings.Builder, entries []entry) {
	for _, e := range entries {
		var value string
		switch v := e.value.(type) {
		case string:
			value = tomlString(v)
		case int:
			value = fmt.Sprint(v)
			if e.param != nil {
				value = e.param.Format(v)
			}
		case []int:
			value = "[" + strings.Join(names(v, e.param.Format), ", ") + "]"
		case map[string]int:
			writeTable(text, e.key, e.param, v)
			continue
		default:
			value = fmt.Sprint(v)
		}
		fmt.Fprintf(text, "%s = %s\n", e.key, value)
	}
}

// writeTable writes a setting inline if it is short, and otherwise as dotted keys.
func writeTable(text *strings.Builder, key string, param *devices.Param, values map[string]int) {
	var pairs []string
	for _, name := range param.Choices {
		if n, given := values[name]; given {
			if !bareKey.MatchString(name) {
				name = tomlString(name)
			}
			pairs = append(pairs, name+" = "+param.Format(n))
		}
	}
	switch inline := strings.Join(pairs, ", "); {
	case inline == "":
		fmt.Fprintf(text, "%s = {}\n", key)
	case len(inline) <= maxInline:
		fmt.Fprintf(text, "%s = { %s }\n", key, inline)
	default:
		for _, pair := range pairs {
			fmt.Fprintf(text, "%s.%s\n", key, pair)
		}
	}
}

// tomlString quotes text, and escapes whatever would not show.
func tomlString(text string) string {
	var quoted strings.Builder
	quoted.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsPrint(r):
			quoted.WriteRune(r)
		case r <= 0xFFFF:
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			fmt.Fprintf(&quoted, `\U%08X`, r)
		}
	}
	quoted.WriteByte('"')
	return quoted.String()
}
