package accounts

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
)

// The longest texts, in characters.
const (
	maxName  = 32
	maxLabel = 64
)

// tidy gives one spelling to texts that look the same.
func tidy(text string) string { return strings.Join(strings.Fields(norm.NFKC.String(text)), " ") }

// CheckName returns a new user's name as it will be stored. The first character
// is a letter or digit, so that no name is taken for a flag, a path or a formula.
func CheckName(name string) (string, error) {
	name = tidy(name)
	if length := utf8.RuneCountInString(name); length == 0 || length > maxName {
		return "", devices.BadInput("a name has 1 to %d characters", maxName)
	}
	for i, c := range name {
		switch {
		case unicode.IsLetter(c), unicode.IsDigit(c):
		case i == 0:
			return "", devices.BadInput("a name begins with a letter or a digit, not %q", c)
		case !unicode.IsMark(c) && !strings.ContainsRune(" .-_@'", c):
			return "", devices.BadInput("a name has letters, digits, spaces and . - _ @ ', but not %q", c)
		}
	}
	if strings.EqualFold(name, access.Local.Name) {
		return "", devices.BadInput("the name %q stands for whoever uses a server with no accounts: choose another", name)
	}
	return name, nil
}

// CheckRole refuses a role that there is not.
func CheckRole(role access.Role) error {
	if !slices.Contains(access.Roles, role) {
		return devices.BadInput("the role is viewer, trainee, operator or administrator, not %.40q", role)
	}
	return nil
}

// checkLabel returns a line of free text as it will be stored.
func checkLabel(what, text string) (string, error) {
	text = tidy(text)
	if length := utf8.RuneCountInString(text); length == 0 || length > maxLabel {
		return "", devices.BadInput("%s has 1 to %d characters", what, maxLabel)
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsGraphic(c) }) {
		return "", devices.BadInput("%s cannot hold control characters", what)
	}
	return text, nil
}
