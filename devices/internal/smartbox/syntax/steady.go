package syntax

import (
	"cmp"
	"strings"

	wire "fieldrack/devices/internal/wire/albertlink"
)

// Style says how [Steady] writes a line. A function that is nil knows no labels.
type Style struct {
	// SourceOf returns what a word is the label of, or "".
	SourceOf func(word string) string
	// LabelOf returns the label to write in place of a source, or "".
	LabelOf func(source string) string
	// Marked puts the token marks round each keyword.
	Marked bool
}

// Steady writes a line out in full: abbreviations become keywords, keywords are
// in capitals, and labels come or go. The rest stays as it was typed.
func Steady(line string, style Style) string {
	tokens := lex(line)
	if style.SourceOf != nil {
		tokens = withSources(tokens, style.SourceOf)
	}
	var out strings.Builder
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		out.WriteString(t.gap)
		if t.kind != keywordToken {
			out.WriteString(t.text)
			continue
		}
		source, isPort := string(t.keyword), namesPort(t.keyword, tokens[i+1].text)
		if isPort {
			tokens[i+1].text = strings.ToUpper(tokens[i+1].text)
			source += tokens[i+1].text
		}
		label := style.label(tokens, i, source)
		switch {
		case label != "" && isPort:
			out.WriteString(label)
			i++
		case label != "":
			style.writeKeyword(&out, label)
		default:
			style.writeKeyword(&out, string(t.keyword))
		}
		rewritten := label != "" || strings.HasSuffix(t.text, ".")
		if after := tokens[i+1]; rewritten && after.gap == "" && runsOn(after) {
			out.WriteByte(' ')
		}
	}
	return out.String()
}

// runsOn reports whether a token would join a word that came straight before it.
func runsOn(t token) bool { return span(t.text, nameSpelling+".$") > 0 }

func (s Style) label(tokens []token, i int, source string) string {
	if s.LabelOf == nil || inLabelCommand(tokens[:i]) {
		return ""
	}
	return s.LabelOf(source)
}

func (s Style) writeKeyword(out *strings.Builder, word string) {
	if s.Marked {
		word = wire.TokenStart + word + wire.TokenEnd
	}
	out.WriteString(word)
}

// Resolve takes the labels out of a program's lines. Besides those that sourceOf
// knows, a label that the program gives with LABEL counts from there on.
func Resolve(lines []string, sourceOf func(string) string) []string {
	own := map[string]string{}
	style := Style{SourceOf: func(word string) string { return cmp.Or(own[strings.ToLower(word)], sourceOf(word)) }}
	resolved := make([]string, len(lines))
	for n, line := range lines {
		tokens := lex(line)
		for i, t := range tokens {
			if t.keyword == Label {
				p := parser{tokens: tokens[i+1:]}
				source, label := p.labelling()
				own[strings.ToLower(label)] = Source(source)
			}
		}
		resolved[n] = Steady(line, style)
	}
	return resolved
}

// withSources puts each label's source in its place.
func withSources(tokens []token, sourceOf func(string) string) []token {
	resolved := make([]token, 0, len(tokens))
	for _, t := range tokens {
		source := ""
		if t.kind == nameToken && !inLabelCommand(resolved) {
			source = sourceOf(t.text)
		}
		if source == "" {
			resolved = append(resolved, t)
			continue
		}
		parts := lex(t.gap + source)
		resolved = append(resolved, parts[:len(parts)-1]...)
	}
	return resolved
}

// inLabelCommand reports whether the token after these is part of a LABEL
// command, whose words mean themselves.
func inLabelCommand(before []token) bool {
	const longest = 3 // LABEL SENSOR 3
	for i := len(before) - 1; i >= max(0, len(before)-longest) && before[i].kind != symbolToken; i-- {
		if before[i].keyword == Label {
			return true
		}
	}
	return false
}
