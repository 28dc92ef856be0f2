package ports

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Limits on an attach string, in bytes.
const (
	maxAttach    = 1024
	maxCableName = 64
	maxHost      = 253 // that of DNS
)

const allForms = "serial:NAME, pty:PATH, tcp-listen:HOST:PORT, tcp:HOST:PORT, " +
	"rfc2217-listen:HOST:PORT, rfc2217:HOST:PORT or cable:NAME"

var kinds = []Kind{Serial, Pty, TCPListen, TCP, RFC2217Listen, RFC2217, Cable}

// ParseAddress reads an attach string, and gives the zero Address for an empty
// one. It consults neither the disk nor DNS, and leaves a relative path as it is.
func ParseAddress(attach string) (Address, error) {
	attach = strings.TrimSpace(attach)
	switch {
	case attach == "":
		return Address{}, nil
	case len(attach) > maxAttach:
		return Address{}, fmt.Errorf("attach is %d bytes long: the limit is %d", len(attach), maxAttach)
	case !utf8.ValidString(attach) || strings.ContainsFunc(attach, unicode.IsControl):
		return Address{}, fmt.Errorf("attach %.60q holds a character that is not text: type it again, "+
			"in single quotes if it has a backslash", attach)
	}
	word, target, _ := strings.Cut(attach, ":")
	kind := Kind(strings.Join(strings.FieldsFunc(strings.ToLower(word), isWordGap), "-"))
	if !slices.Contains(kinds, kind) {
		return Address{}, unknownKind(attach, kind, target)
	}
	target, err := parseTarget(kind, strings.TrimSpace(target))
	if err != nil {
		return Address{}, fmt.Errorf("attach %.60q %w", attach, err)
	}
	return Address{Kind: kind, Target: target}, nil
}

func isWordGap(r rune) bool { return r == '-' || r == '_' || unicode.IsSpace(r) }

func unknownKind(attach string, kind Kind, target string) error {
	if strings.HasPrefix(attach, "/dev/") || strings.TrimRight(string(kind), "0123456789") == "com" {
		return fmt.Errorf("attach %.60q does not say its kind: write %.70q", attach, "serial:"+attach)
	}
	for edits := 1; edits <= 2; edits++ {
		for _, known := range kinds {
			if levenshtein.ComputeDistance(string(kind), string(known)) == edits {
				return fmt.Errorf("attach %.60q is of no known kind: did you mean %.70q?", attach, Address{known, target})
			}
		}
	}
	return fmt.Errorf("attach %.60q is of no known kind: write %s", attach, allForms)
}

func parseTarget(kind Kind, target string) (string, error) {
	switch {
	case kind == Serial && target == "":
		return "", errors.New("names no port: write one that `fieldrack ports` lists, as in serial:/dev/ttyUSB0 or serial:COM3")
	case kind == Pty && (target == "" || strings.HasSuffix(target, "/")):
		return "", errors.New("names no file: write the path of the link to make, as in pty:/tmp/editor")
	case kind == Cable && target == "":
		return "", errors.New("names no cable: write the same name at each end, as in cable:linc")
	case kind == Cable && len(target) > maxCableName:
		return "", fmt.Errorf("has a name of %d bytes: the limit is %d", len(target), maxCableName)
	case kind == Serial || kind == Pty || kind == Cable:
		return target, nil
	default:
		return parseHostPort(kind, target)
	}
}

// parseHostPort gives HOST:PORT in one spelling, so that equal addresses compare equal.
func parseHostPort(kind Kind, target string) (string, error) {
	target = strings.TrimSuffix(strings.TrimPrefix(target, "//"), "/") // pasted as a URL
	host, digits, err := net.SplitHostPort(target)
	if err != nil {
		return "", fmt.Errorf("needs a host and a port: write %s:127.0.0.1:4001, or %[1]s:[::1]:4001 for IPv6", kind)
	}
	lowest := uint64(1)
	if kind.listens() {
		lowest = 0 // the system chooses
	}
	number, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 16)
	if err != nil || number < lowest {
		return "", fmt.Errorf("has the port %.20q: write a number from %d to 65535", digits, lowest)
	}
	host = strings.TrimSpace(host)
	switch ip, err := netip.ParseAddr(host); {
	case err == nil:
		host = ip.String()
	case host == "" && kind.listens():
		return "", fmt.Errorf("has no host: write %s:127.0.0.1:%d for this machine alone, "+
			"or %[1]s:0.0.0.0:%[2]d for every network", kind, number)
	case host == "" || len(host) > maxHost || strings.ContainsFunc(host, isNotInHostName):
		return "", fmt.Errorf("has the host %.40q: write an IP address, or a host name of at most %d letters, digits, "+
			"dots and hyphens", host, maxHost)
	default:
		host = strings.ToLower(host)
	}
	return net.JoinHostPort(host, strconv.FormatUint(number, 10)), nil
}

func isNotInHostName(r rune) bool {
	return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_", r)
}

func (k Kind) listens() bool { return k == TCPListen || k == RFC2217Listen }

func (k Kind) speaksTelnet() bool { return k == RFC2217 || k == RFC2217Listen }

// serialHasMarks says whether a real port can tell BREAK and parity from data.
const serialHasMarks = runtime.GOOS == "linux"

// TakesMarks reports whether the marks setting means something for the address.
func (a Address) TakesMarks() bool { return a.Kind == Pty || a.Kind == TCP || a.Kind == TCPListen }

// CarriesBreak reports whether a BREAK sent by the far end arrives as one.
func (a Address) CarriesBreak(marks bool) bool {
	switch {
	case a.TakesMarks():
		return marks
	case a.Kind == Serial:
		return serialHasMarks
	default:
		return true
	}
}

// CheckMarks returns nil if the address can carry bytes of the opposite parity
// on this system, and otherwise the reason that it cannot.
func (a Address) CheckMarks() error {
	switch {
	case a.Kind.speaksTelnet():
		return errors.New("RFC 2217 cannot carry the parity of single bytes: use a pty, raw TCP, or a serial port on Linux")
	case a.Kind == Serial && !serialHasMarks:
		return errors.New("a serial port reports the parity of single bytes only on Linux: use raw TCP, or run on Linux")
	default:
		return nil
	}
}
