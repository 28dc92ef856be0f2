package sites

import (
	"context"
	"errors"
	"net"
	"strings"
	"testing"
)

func TestBrokerURLs(t *testing.T) {
	t.Setenv(passwordVariable, "")
	for text, want := range map[string]broker{
		"mqtt://hub":                  {address: "hub:1883"},
		"hub:1884":                    {address: "hub:1884"},
		"tcp://[::1]:1883/":           {address: "[::1]:1883"},
		"MQTTS://mcr:s%2Fe@cret@hub/": {address: "hub:8883", secure: true, user: "mcr", password: "s/e@cret"},
	} {
		if got, err := parseBroker(text + " "); got != want || err != nil || strings.Contains(got.String(), "mcr") {
			t.Errorf("%q gave %#v, %v", text, got, err)
		}
	}
	t.Setenv(passwordVariable, "secret")
	if got, _ := parseBroker("mqtt://mcr@hub"); got.password != "secret" {
		t.Errorf("the password from the environment is %q", got.password)
	}
}

func TestABadURLIsRefusedWithoutItsPassword(t *testing.T) {
	for _, text := range []string{
		"http://mcr:secret@hub", "mqtt://mcr:secret@", "mqtt://mcr:secret%@hub", "mqtt://mcr:secret", "mqtt://mcr:12#secret@hub",
		"mqtt://mcr:12/secret@hub", "mqtt://mcr:12?secret@hub", "mqtt://mcr:secret@hub:0", "mqtt://mcr:secret@hub:70000",
		"mqtt://:secret@hub",
	} {
		if _, err := parseBroker(text); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestAnAddressWithAZoneIsStillAURL(t *testing.T) {
	t.Setenv(passwordVariable, "")
	const text = "mqtt://[fe80::1%25eth0]:1883"
	if got, err := parseBroker(text); err != nil || got.String() != text {
		t.Errorf("it became %s, %v", got, err)
	}
}

func TestNothingIsWrittenOnceTheWireIsCut(t *testing.T) {
	ours, theirs := net.Pipe()
	theirs.Close()
	wire, cut := context.WithCancel(t.Context())
	cut()
	if _, err := (cuttable{Conn: ours, wire: wire}).Write([]byte{0xE0, 0x00}); !errors.Is(err, context.Canceled) {
		t.Errorf("a DISCONNECT reached the connection, which said %v", err)
	}
}

func TestSiteNames(t *testing.T) {
	for name, sound := range map[string]bool{
		"london-2.b": true, "a/b": false, "+": false, "#": false, "..": false, "two words": false,
		strings.Repeat("a", 65): false,
	} {
		if _, err := siteName(name); (err == nil) != sound {
			t.Errorf("%q: %v", name, err)
		}
	}
}

func FuzzTopic(f *testing.F) {
	for _, pattern := range patterns {
		f.Add(strings.ReplaceAll(pattern, "+", "pulse"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if parsed, ok := parseTopic(text); ok && parsed.String() != text {
			t.Errorf("%q was read as %q", text, parsed)
		}
	})
}
