package accounts

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

// names gives how each is stored, or "" if it is refused.
var names = map[string]string{
	"admin": "admin", "  Re\u0301gie   d'essai ": "Régie d'essai", "a.b-c_d@e": "a.b-c_d@e", "副調": "副調", "ａｄｍｉｎ": "admin",
	strings.Repeat("é", 32): strings.Repeat("é", 32), strings.Repeat("a", 33): "",
	"": "", " ": "", "local": "", "LOCAL ": "", "ｌｏｃａｌ": "", "..": "", "-x": "", "=1": "", "@x": "",
	"a/b": "", "a%41": "", "a:b": "", "<b>": "", "a\x00": "", "a\u202e": "", "a\xff": "",
}

func TestNames(t *testing.T) {
	for name, want := range names {
		if got, err := CheckName(name); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v; want %q", name, got, err, want)
		}
	}
}

func FuzzANameIsStoredAsItIsLookedUp(f *testing.F) {
	for name := range names {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if stored, err := CheckName(name); err == nil && (stored != tidy(stored) || strings.ContainsAny(stored, "/%\"<\n")) {
			t.Errorf("%q is stored as %q", name, stored)
		}
	})
}

var nextPages = map[string]string{
	"/racks/a?b=1": "/racks/a?b=1", "": "/", "racks": "/", "https://a.example": "/", "javascript:x": "/",
	"//a.example": "/", `/\a.example`: "/", "/\t/a.example": "/", "/.//a.example": "/",
}

func TestNextPages(t *testing.T) {
	for next, want := range nextPages {
		if got := localPath(next); got != want {
			t.Errorf("%q leads to %q, want %q", next, got, want)
		}
	}
}

func FuzzTheNextPageIsOurs(f *testing.F) {
	for next := range nextPages {
		f.Add(next)
	}
	here := &url.URL{Scheme: "https", Host: "rack.example", Path: "/login"}
	f.Fuzz(func(t *testing.T, next string) {
		if there, err := here.Parse(localPath(next)); err == nil && (there.Host != here.Host || there.Scheme != here.Scheme) {
			t.Errorf("%q leads to %s", next, there)
		}
	})
}

func TestWhatARequestSaysOfItsWay(t *testing.T) {
	const loopback = "127.0.0.1:5000"
	for _, c := range []struct {
		peer, header, value string
		address             string
		proxied, encrypted  bool
	}{
		{loopback, "Origin", "http://localhost", "127.0.0.1", false, false},
		{loopback, "Origin", "https://rack.example", "127.0.0.1", false, true},
		{loopback, "X-Forwarded-For", "198.51.100.1, 192.0.2.7", "192.0.2.7", true, false},
		{loopback, "X-Forwarded-For", "2001:db8::1:2", "2001:db8::/64", true, false},
		{loopback, "X-Forwarded-For", "", "127.0.0.1", true, false},
		{"[::ffff:192.0.2.9]:5000", "X-Forwarded-For", "192.0.2.7", "192.0.2.9", true, false},
		{loopback, "X-Forwarded-Proto", "https", "127.0.0.1", true, true},
		{loopback, "Forwarded", "for=192.0.2.7;proto=https", "127.0.0.1", true, true},
		{loopback, "X-Real-IP", "192.0.2.7", "127.0.0.1", true, false},
		{loopback, "Via", "1.1 proxy", "127.0.0.1", true, false},
	} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.RemoteAddr = c.peer
		r.Header.Set(c.header, c.value)
		if clientAddress(r) != c.address || proxied(r) != c.proxied || encrypted(r) != c.encrypted {
			t.Errorf("%+v: got %s, %t, %t", c, clientAddress(r), proxied(r), encrypted(r))
		}
	}
	if !proxied(&http.Request{ProtoMajor: 1, ProtoMinor: 0}) {
		t.Error("HTTP/1.0 is taken for a browser on this machine")
	}
}
