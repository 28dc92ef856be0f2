package server

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/cookiejar"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fieldrack/devices/catalog"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/accounts"
	"fieldrack/server/internal/live"
	"fieldrack/server/internal/rackfile"
	"fieldrack/server/internal/socket"
	"fieldrack/store"
)

const (
	patience = 40 * time.Second
	password = "correct horse"
	// cheapHash is the password as it is stored, at bcrypt's lowest cost. Another
	// implementation made it, so it also holds the stored form still.
	cheapHash = "$2a$04$abcdefghijklmnopqrstuuwY2mUPXXpvZyC0BDcTj/zz2xjjYioP."
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func switcherRack(id string) string {
	return `id = "` + id + `"` + "\n" + `device = [{ id = "sw", model = "vs2016" }]`
}

// running is a whole server in this process, on loopback, with the rack "shared".
type running struct {
	*server

	t       *testing.T
	printed string
}

// reports passes on each thing that a server prints.
type reports chan string

func (r reports) Write(p []byte) (int, error) {
	r <- string(p)
	return len(p), nil
}

// claimsEveryAddress is a listener on loopback that says it is on every interface.
type claimsEveryAddress struct{ net.Listener }

func (l claimsEveryAddress) Addr() net.Addr {
	return &net.TCPAddr{IP: net.IPv4zero, Port: l.Listener.Addr().(*net.TCPAddr).Port}
}

func listenAsIfEverywhere(network, address string) (net.Listener, error) {
	listener, err := net.Listen(network, address)
	return claimsEveryAddress{listener}, err
}

func startServer(t *testing.T, config Config, listen listenFunc) running {
	t.Helper()
	file := filepath.Join(t.TempDir(), "rack.toml")
	must(t, os.WriteFile(file, []byte(switcherRack("shared")), 0o600))
	config.Listen, config.Data, config.Racks = "127.0.0.1:0", t.TempDir(), []string{file}
	config.Log = slog.New(slog.DiscardHandler)

	s, out, ended := &server{Config: config}, make(reports, 1), make(chan error, 1)
	go func() { ended <- s.run(t.Context(), listen, out) }()
	select {
	case err := <-ended:
		t.Fatalf("the server did not start: %v", err)
		return running{}
	case printed := <-out:
		t.Cleanup(func() { must(t, <-ended) })
		return running{server: s, t: t, printed: printed}
	}
}

// addUser makes an account, and returns a script that has a token of it.
func (s running) addUser(name string, role access.Role) visitor {
	s.t.Helper()
	user := store.User{Name: name, Role: string(role), Password: cheapHash, Created: time.Now()}
	must(s.t, s.store.AddUser(s.t.Context(), user, store.Admission{Most: 100}))
	// Any change through the gate makes it see the user now, not at its next look.
	_, err := s.accounts.ChangeUser(s.t.Context(), name, accounts.Change{Role: &role})
	must(s.t, err)
	token, err := s.accounts.AddToken(s.t.Context(), name, "")
	must(s.t, err)
	return visit(s.t, s.url()).with("Authorization", "Bearer "+token.Secret)
}

func (s running) addPracticeRack(id, owner string) {
	s.t.Helper()
	spec, err := rackfile.Parse([]byte(switcherRack(id)), s.Data, catalog.Models())
	must(s.t, err)
	_, err = s.racks.Create(s.t.Context(), access.Local, spec, owner)
	must(s.t, err)
}

// visitor is a browser or a script, with cookies of its own.
type visitor struct {
	t      *testing.T
	url    string
	header http.Header
	client *http.Client
}

func visit(t *testing.T, url string) visitor {
	t.Helper()
	jar, err := cookiejar.New(nil)
	must(t, err)
	return visitor{t: t, url: url, header: http.Header{}, client: &http.Client{
		Jar: jar, Transport: &http.Transport{DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

func (v visitor) with(name, value string) visitor {
	v.header = v.header.Clone()
	v.header.Set(name, value)
	return v
}

// expect makes a request, given as "METHOD /path", that must get a status.
func (v visitor) expect(status int, request, body string) (http.Header, string) {
	v.t.Helper()
	ctx, cancel := context.WithTimeout(v.t.Context(), patience)
	defer cancel()
	method, path, _ := strings.Cut(request, " ")
	r, err := http.NewRequestWithContext(ctx, method, v.url+path, strings.NewReader(body))
	must(v.t, err)
	maps.Copy(r.Header, v.header)
	response, err := v.client.Do(r)
	must(v.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(v.t, err)
	if response.StatusCode != status {
		v.t.Fatalf("%s: %d %.300s, want %d", request, response.StatusCode, text, status)
	}
	return response.Header, string(text)
}

// signIn returns the Set-Cookie header.
func (v visitor) signIn(name string) string {
	v.t.Helper()
	header, _ := v.expect(http.StatusOK, "POST /api/v1/session", `{"name": "`+name+`", "password": "`+password+`"}`)
	return header.Get("Set-Cookie")
}

// watcher is a rack's socket. It reads all the time, as a browser does, so the
// server never drops it for silence.
type watcher struct {
	t    *testing.T
	conn *socket.Conn
	// answers has the refusal of each control, or "". It closes with the socket.
	answers chan string
}

func (v visitor) watch(rack string) watcher {
	v.t.Helper()
	// Dial uses the default client, which must have this visitor's cookies and trust.
	defer func(usual *http.Client) { http.DefaultClient = usual }(http.DefaultClient)
	http.DefaultClient = v.client
	conn, err := socket.Dial(v.t.Context(), v.url+"/api/v1/racks/"+rack+"/live", v.header)
	must(v.t, err)
	v.t.Cleanup(conn.Close)
	w := watcher{t: v.t, conn: conn, answers: make(chan string, 1)}
	go w.read(v.t.Context())
	return w
}

func (w watcher) read(ctx context.Context) {
	defer close(w.answers)
	for {
		data, err := w.conn.Receive(ctx)
		if err != nil {
			return
		}
		var answer live.Answer
		if json.Unmarshal(data, &answer) == nil && answer.Type == "answer" {
			w.answers <- answer.Error
		}
	}
}

func (w watcher) next() (refusal string, open bool) {
	w.t.Helper()
	select {
	case refusal, open = <-w.answers:
	case <-time.After(patience):
		w.t.Fatal("the socket neither answered nor ended")
	}
	return refusal, open
}

// press presses a key of the switcher, and returns why that was refused, or "".
func (w watcher) press() string {
	w.t.Helper()
	must(w.t, w.conn.Send(w.t.Context(), map[string]any{"id": 1, "device": "sw", "control": "input-2"}))
	refusal, open := w.next()
	if !open {
		w.t.Fatal("the socket has ended")
	}
	return refusal
}

func (w watcher) mustWork() {
	w.t.Helper()
	if refusal := w.press(); refusal != "" {
		w.t.Fatalf("a control was refused: %s", refusal)
	}
}

func (w watcher) mustEnd() {
	w.t.Helper()
	if _, open := w.next(); open {
		w.t.Fatal("the socket is still open")
	}
}
