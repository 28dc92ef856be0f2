package accounts

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

var forwardingHeaders = []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-Ip", "Via"}

// proxied reports whether a request shows signs of a reverse proxy. A bare
// proxy_pass in nginx adds no header, but speaks HTTP/1.0, which no browser does.
func proxied(r *http.Request) bool {
	has := func(name string) bool { return r.Header[name] != nil }
	return !r.ProtoAtLeast(1, 1) || slices.ContainsFunc(forwardingHeaders, has)
}

// encrypted reports whether the browser speaks HTTPS, to us or to a proxy. The
// headers need no trust: a false one only costs its sender their cookie.
func encrypted(r *http.Request) bool {
	return r.TLS != nil ||
		strings.HasPrefix(r.Header.Get("Origin"), "https://") ||
		strings.HasPrefix(strings.ToLower(r.Header.Get("X-Forwarded-Proto")), "https") ||
		strings.Contains(strings.ToLower(r.Header.Get("Forwarded")), "proto=https")
}

// ipv6Network is the length of the prefix that one IPv6 subscriber has.
const ipv6Network = 64

// clientAddress returns where a request came from, for counting failures. Only a
// proxy on this machine is believed, and only in the entry that it added itself,
// which is the last.
func clientAddress(r *http.Request) string {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	address := peer.Addr().Unmap()
	if address.IsLoopback() {
		hops := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
		if last, err := netip.ParseAddr(strings.TrimSpace(hops[strings.LastIndex(hops, ",")+1:])); err == nil {
			address = last.Unmap()
		}
	}
	if network, err := address.Prefix(ipv6Network); err == nil && address.Is6() {
		return network.String()
	}
	return address.String()
}

// localPath returns next if it leads to a page of this server, and otherwise "/".
// Browsers read a backslash as a slash, and skip tabs and line ends.
func localPath(next string) string {
	misleading := func(c rune) bool { return c <= ' ' || c == '\\' }
	if !strings.HasPrefix(next, "/") || strings.Contains(next, "//") || strings.ContainsFunc(next, misleading) {
		return "/"
	}
	return next
}
