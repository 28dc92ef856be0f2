package api

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// Guard keeps other web sites away from the server. A page of theirs can make a
// browser send requests to it, which the Origin header gives away; or they can
// point a name of their own at its address, which the Host header does.
type Guard struct {
	// Names are the host names under which the server is reached, beside localhost.
	Names []string
	// AnyAddress also allows every IP address, not just loopback. An address is
	// safe where a name is not, since nobody can point it elsewhere.
	AnyAddress bool
}

const contentPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
	"frame-ancestors 'none'; base-uri 'none'; form-action 'self'"

// Wrap returns a handler that refuses foreign requests, and passes on the rest.
func (g Guard) Wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		switch {
		case !g.knowsHost(r.Host):
			WriteError(w, http.StatusForbidden, "this server is not known by that host name: start it with --host NAME")
		case g.foreignOrigin(r):
			WriteError(w, http.StatusForbidden, "requests from other web sites are refused")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (g Guard) knowsHost(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	if address, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil && (g.AnyAddress || address.IsLoopback()) {
		return true
	}
	return strings.EqualFold(host, "localhost") || g.named(host)
}

func (g Guard) named(host string) bool {
	return slices.ContainsFunc(g.Names, func(name string) bool { return strings.EqualFold(name, host) })
}

func (g Guard) foreignOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		// A link from elsewhere may be followed; nothing else may be fetched.
		site := r.Header.Get("Sec-Fetch-Site")
		followsLink := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Mode") == "navigate"
		return (site == "cross-site" || site == "same-site") && !followsLink
	}
	from, err := url.Parse(origin)
	// A proxy may rewrite Host, and then the origin is one of our names.
	return err != nil || from.Host == "" || !strings.EqualFold(from.Host, r.Host) && !g.named(from.Host)
}
