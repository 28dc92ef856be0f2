package syntax

import (
	"strings"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota // its gap holds the spaces that end the line
	keywordToken
	nameToken
	numberToken
	textToken   // with its quotes; the closing one may be missing
	symbolToken // an operator, or any character that starts nothing else
	remarkToken // all that follows REM
)

// token is a piece of a line. The gaps and texts of a line's tokens make up the
// whole of it, so a listing keeps the writer's spacing.
type token struct {
	kind    tokenKind
	gap     string
	text    string
	keyword Keyword
}

const (
	digits       = "0123456789"
	lineNames    = "01234567"
	socketNames  = "ABCD"
	nameLetters  = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	nameSpelling = nameLetters + digits + "_"
)

// portNames gives the characters that can follow a keyword to name a port.
var portNames = map[Keyword]string{Sensor: lineNames + socketNames, Output: lineNames, Motor: socketNames}

// lex cuts a line into tokens, the last of which is an endToken. It takes any
// text: what is wrong with a line is for the parser to say.
func lex(line string) []token {
	var tokens []token
	for remark := false; ; {
		rest := strings.TrimLeft(line, " \t")
		t := token{gap: line[:len(line)-len(rest)]}
		switch {
		case rest == "":
			return append(tokens, t)
		case remark:
			t.kind, t.text = remarkToken, rest
		default:
			t.kind, t.text, t.keyword = next(rest)
		}
		tokens, line, remark = append(tokens, t), rest[len(t.text):], t.keyword == Rem
	}
}

func next(s string) (tokenKind, string, Keyword) {
	switch {
	case span(s, nameLetters) > 0:
		return word(s)
	case span(s, digits+".") > 0:
		return numberToken, s[:span(s, digits+".")], ""
	case s[0] == '"':
		return textToken, s[:quoted(s)], ""
	case strings.HasPrefix(s, "<="), strings.HasPrefix(s, ">="), strings.HasPrefix(s, "<>"):
		return symbolToken, s[:2], ""
	default:
		_, size := utf8.DecodeRuneInString(s)
		return symbolToken, s[:size], ""
	}
}

func word(s string) (tokenKind, string, Keyword) {
	name := s[:span(s, nameSpelling)]
	after := s[len(name):]
	if strings.HasPrefix(after, "$") {
		return nameToken, name + "$", ""
	}
	if strings.HasPrefix(after, ".") && abbreviated(name) != "" {
		return keywordToken, name + ".", abbreviated(name)
	}
	if keyword := KeywordNamed(name); keyword != "" {
		return keywordToken, name, keyword
	}
	if keyword := portKeyword(name); keyword != "" {
		return keywordToken, name[:len(keyword)], keyword // SENSOR3 is SENSOR 3
	}
	return nameToken, name, ""
}

// portKeyword returns the keyword in a port's name, such as MOTORA, or "".
func portKeyword(name string) Keyword {
	if name == "" {
		return ""
	}
	keyword := KeywordNamed(name[:len(name)-1])
	if !namesPort(keyword, name[len(name)-1:]) {
		return ""
	}
	return keyword
}

func namesPort(keyword Keyword, which string) bool {
	return len(which) == 1 && strings.Contains(portNames[keyword], strings.ToUpper(which))
}

func span(s, set string) int { return len(s) - len(strings.TrimLeft(s, set)) }

// quoted returns the length of the text in quotes that s starts with. Two
// quotes in a row stand for one.
func quoted(s string) int {
	for i := 1; i < len(s); i++ {
		if strings.HasPrefix(s[i:], `""`) {
			i++
		} else if s[i] == '"' {
			return i + 1
		}
	}
	return len(s)
}

// IsName reports whether a word is free to name a procedure or be a label.
func IsName(word string) bool {
	return span(word, nameLetters) > 0 && span(word, nameSpelling) == len(word) &&
		KeywordNamed(word) == "" && portKeyword(word) == ""
}

// IsSocketName reports whether a word is one of the letters A to D.
func IsSocketName(word string) bool { return namesPort(Motor, word) }

// Source returns the proper spelling of something that can be labelled, which is
// a port or a keyword, or "" if it cannot be.
func Source(text string) string {
	text = strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	keyword := KeywordNamed(text)
	if portKeyword(text) != "" || keyword != "" && keyword != Label && keyword != Rem && portNames[keyword] == "" {
		return text
	}
	return ""
}
