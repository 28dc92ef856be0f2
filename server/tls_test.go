package server

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fieldrack/server/internal/access"
)

// writeCertificate makes a new certificate for 127.0.0.1, and returns a client's trust in it alone.
func writeCertificate(t *testing.T, config Config, modified time.Time) *tls.Config {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})
	must(t, os.WriteFile(config.TLSCert, certPEM, 0o600))
	must(t, os.WriteFile(config.TLSKey, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	must(t, os.Chtimes(config.TLSCert, modified, modified))
	trust := &tls.Config{RootCAs: x509.NewCertPool()}
	trust.RootCAs.AppendCertsFromPEM(certPEM)
	return trust
}

func tlsFiles(t *testing.T) Config {
	t.Helper()
	dir := t.TempDir()
	return Config{TLSCert: filepath.Join(dir, "cert.pem"), TLSKey: filepath.Join(dir, "key.pem")}
}

func (v visitor) trusting(trust *tls.Config) visitor {
	v.client.Transport = &http.Transport{TLSClientConfig: trust, DisableKeepAlives: true}
	return v
}

func wantCookie(t *testing.T, header string, secure bool) {
	t.Helper()
	cookie, err := http.ParseSetCookie(header)
	if err != nil || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure != secure {
		t.Errorf("the cookie is %q, want HttpOnly, SameSite and Secure = %t", header, secure)
	}
}

func TestTLSServesPagesAndSocketsAndFollowsARenewal(t *testing.T) {
	config := tlsFiles(t)
	trust := writeCertificate(t, config, time.Unix(1, 0))
	s := startServer(t, config, net.Listen)
	if !strings.HasPrefix(s.printed, "Fieldrack is at https://127.0.0.1:") {
		t.Errorf("it printed %s", s.printed)
	}
	s.addUser("admin", access.Administrator)
	browser := visit(t, s.url()).trusting(trust)
	wantCookie(t, browser.signIn("admin"), true)
	open := browser.watch("shared")
	visit(t, "http://"+s.listener.Addr().String()).expect(http.StatusBadRequest, "GET /healthz", "")

	must(t, os.WriteFile(config.TLSCert, []byte("half written"), 0o600))
	browser.expect(http.StatusOK, "GET /", "")
	browser.trusting(writeCertificate(t, config, time.Unix(2, 0))).expect(http.StatusOK, "GET /", "")
	open.mustWork()
}

func TestBadTLSFilesStopTheStartBeforeAnythingIsMade(t *testing.T) {
	one, other := tlsFiles(t), tlsFiles(t)
	writeCertificate(t, one, time.Now())
	writeCertificate(t, other, time.Now())
	for _, c := range []struct{ cert, key, says string }{
		{one.TLSCert, "", "give both"},
		{"", one.TLSKey, "give both"},
		{one.TLSCert + ".missing", one.TLSKey, "cert.pem.missing"},
		{one.TLSKey, one.TLSCert, "switched"},
		{one.TLSCert, other.TLSKey, "does not match"},
	} {
		config := Config{Listen: "127.0.0.1:0", Data: filepath.Join(t.TempDir(), "data"), TLSCert: c.cert, TLSKey: c.key}
		if err := Run(t.Context(), config, io.Discard); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want an error that says %q", err, c.says)
		}
		if _, err := os.Stat(config.Data); err == nil {
			t.Errorf("%s: the data folder was made", c.says)
		}
	}
}

// startProxy puts an HTTPS proxy in front of a server, and returns a browser that visits it.
func startProxy(t *testing.T, s running, keepHost bool) visitor {
	t.Helper()
	target, err := url.Parse(s.url())
	must(t, err)
	proxy := httptest.NewTLSServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.SetXForwarded()
		if keepHost {
			r.Out.Host = r.In.Host
		}
	}})
	t.Cleanup(proxy.Close)
	return visit(t, proxy.URL).trusting(proxy.Client().Transport.(*http.Transport).TLSClientConfig)
}

func TestAReverseProxyCarriesSessionsAndSocketsButMakesNobodyLocal(t *testing.T) {
	for _, keepHost := range []bool{true, false} {
		s := startServer(t, Config{}, net.Listen)
		browser := startProxy(t, s, keepHost)
		if keepHost {
			browser = browser.with("Origin", browser.url)
		}
		visit(t, s.url()).expect(http.StatusOK, "GET /api/v1/users", "")
		browser.expect(http.StatusUnauthorized, "GET /api/v1/users", "")
		browser.expect(http.StatusForbidden, "POST /api/v1/setup", enrolment("", "stranger"))

		s.addUser("admin", access.Administrator)
		wantCookie(t, visit(t, s.url()).signIn("admin"), false)
		wantCookie(t, browser.signIn("admin"), true)
		open := browser.watch("shared")
		open.mustWork()
		browser.expect(http.StatusNoContent, "DELETE /api/v1/session", "")
		open.mustEnd()
	}
}
