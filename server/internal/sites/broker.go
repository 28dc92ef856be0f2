package sites

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// passwordVariable names the place for a password that the list of processes must not show.
const passwordVariable = "FIELDRACK_MQTT_PASSWORD"

// broker is where to connect, and as whom.
type broker struct {
	address        string // HOST:PORT
	secure         bool
	user, password string
}

var schemes = map[string]struct {
	secure bool
	port   string
}{
	"mqtt": {false, "1883"}, "tcp": {false, "1883"},
	"mqtts": {true, "8883"}, "ssl": {true, "8883"}, "tls": {true, "8883"},
}

// errBrokerURL quotes nothing: in a URL that cannot be read, any part may be the password.
var errBrokerURL = errors.New("--mqtt takes mqtt://HOST:PORT, or mqtts:// for TLS, with USER:PASSWORD@ before the host " +
	"if need be; write any of / ? # % and space in a password as %2F %3F %23 %25 and %20")

func parseBroker(text string) (broker, error) {
	if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
		text = "mqtt://" + text
	}
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" {
		return broker{}, errBrokerURL
	}
	scheme, known := schemes[u.Scheme]
	port := cmp.Or(u.Port(), scheme.port)
	if n, err := strconv.ParseUint(port, 10, 16); !known || err != nil || n == 0 {
		return broker{}, errBrokerURL
	}
	password, _ := u.User.Password()
	b := broker{
		address: net.JoinHostPort(u.Hostname(), port), secure: scheme.secure,
		user: u.User.Username(), password: cmp.Or(password, os.Getenv(passwordVariable)),
	}
	if b.user == "" && b.password != "" {
		return broker{}, errors.New("MQTT sends a password only with a user name: write --mqtt mqtt://USER@HOST")
	}
	return b, nil
}

// String leaves out the credentials.
func (b broker) String() string {
	u := url.URL{Scheme: "mqtt", Host: b.address}
	if b.secure {
		u.Scheme = "mqtts"
	}
	return u.String()
}

func (b broker) dial(ctx context.Context) (net.Conn, error) {
	dialer := &net.Dialer{Timeout: patience}
	if b.secure {
		return (&tls.Dialer{NetDialer: dialer}).DialContext(ctx, "tcp", b.address)
	}
	return dialer.DialContext(ctx, "tcp", b.address)
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// siteName checks a given name, or makes one from the host's.
func siteName(given string) (string, error) {
	if given == "" {
		host, _ := os.Hostname() // without one, the error below asks for a name
		host, _, _ = strings.Cut(host, ".")
		given = notInName.ReplaceAllString(host, "-")
	}
	if !validName.MatchString(given) {
		return "", fmt.Errorf("%.80q cannot be a site's name: give --site up to 64 letters, digits, dots, hyphens and "+
			"underscores, beginning with a letter or a digit", given)
	}
	return given, nil
}
