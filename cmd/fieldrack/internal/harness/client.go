package harness

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
)

// Client is a script that uses the HTTP interface.
type Client struct {
	t   testing.TB
	URL string
	// Header is sent with every request.
	Header http.Header
}

// Response is an answer, read whole.
type Response struct {
	Status int
	Header http.Header
	Body   string
}

var httpClient = &http.Client{
	Timeout:       Patience,
	Transport:     &http.Transport{DisableKeepAlives: true}, // servers come and go at one address
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// With returns a client that also sends a header.
func (c *Client) With(name, value string) *Client {
	header := http.Header{}
	maps.Copy(header, c.Header)
	header.Set(name, value)
	return &Client{t: c.t, URL: c.URL, Header: header}
}

// Try makes a request. A body that is a string is sent as it is, and any other
// but nil as JSON.
func (c *Client) Try(method, path string, body any) Response {
	c.t.Helper()
	var content []byte
	if text, isText := body.(string); isText {
		content = []byte(text)
	} else if body != nil {
		content = encode(c.t, body)
	}
	request, err := http.NewRequest(method, c.URL+path, bytes.NewReader(content))
	if err != nil {
		c.t.Fatal(err)
	}
	maps.Copy(request.Header, c.Header)
	if host := c.Header.Get("Host"); host != "" {
		request.Host = host
	}
	response, err := httpClient.Do(request)
	if err != nil {
		c.t.Fatal(err)
	}
	defer response.Body.Close()
	if content, err = io.ReadAll(response.Body); err != nil {
		c.t.Fatal(err)
	}
	return Response{Status: response.StatusCode, Header: response.Header, Body: string(content)}
}

// Do makes a request that must succeed, and decodes its answer into reply unless that is nil.
func (c *Client) Do(method, path string, body, reply any) {
	c.t.Helper()
	response := c.Try(method, path, body)
	if response.Status/100 != 2 {
		c.t.Fatalf("%s %s: %d %s", method, path, response.Status, response.Body)
	}
	if reply != nil {
		if err := json.Unmarshal([]byte(response.Body), reply); err != nil {
			c.t.Fatalf("%s %s: %v in %s", method, path, err, response.Body)
		}
	}
}

// Refused makes a request that must fail with a status, and an error that holds some words.
func (c *Client) Refused(method, path string, body any, status int, words string) {
	c.t.Helper()
	response := c.Try(method, path, body)
	var problem struct{ Error string }
	err := json.Unmarshal([]byte(response.Body), &problem)
	if err != nil || response.Status != status || !strings.Contains(problem.Error, words) {
		c.t.Fatalf("%s %s: %d %.300s, want %d with %q", method, path, response.Status, response.Body, status, words)
	}
}

func encode(t testing.TB, value any) []byte {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Rack is one rack, through HTTP.
type Rack struct {
	*Client

	Path string // of its routes
}

// Rack returns the rack with an id.
func (c *Client) Rack(id string) Rack { return Rack{Client: c, Path: "/api/v1/racks/" + id} }

// Pause stops the rack's clock, so that the test moves it with Step.
func (r Rack) Pause() {
	r.t.Helper()
	r.Do(http.MethodPost, r.Path+"/pause", nil, nil)
}

// Resume lets the clock run again.
func (r Rack) Resume() {
	r.t.Helper()
	r.Do(http.MethodPost, r.Path+"/resume", nil, nil)
}

// Step runs a paused rack on by some fields.
func (r Rack) Step(fields int) {
	r.t.Helper()
	const most = 3600
	for ; fields > 0; fields -= most {
		r.Do(http.MethodPost, r.Path+"/step", map[string]int{"fields": min(fields, most)}, nil)
	}
}

// Device is one device, through HTTP.
type Device struct {
	*Client

	Path string // of its routes
}

// Device returns the device with an id.
func (r Rack) Device(id string) Device {
	return Device{Client: r.Client, Path: r.Path + "/devices/" + id}
}

// Press presses and releases keys, one after another.
func (d Device) Press(keys ...string) {
	d.t.Helper()
	for _, key := range keys {
		d.Do(http.MethodPost, d.Path+"/controls/"+key, nil, nil)
	}
}

// Set gives a control a value.
func (d Device) Set(control string, value any) {
	d.t.Helper()
	d.Do(http.MethodPost, d.Path+"/controls/"+control, map[string]any{"action": "set", "value": value}, nil)
}

// Get returns, as text, the part of the device's JSON at a dotted path such as
// "link" or "state.tracks.0.ready". A string has no quotes.
func (d Device) Get(path string) string {
	d.t.Helper()
	var part json.RawMessage
	d.Do(http.MethodGet, d.Path, nil, &part)
	for key := range strings.SplitSeq(path, ".") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if json.Unmarshal(part, &object) != nil && json.Unmarshal(part, &list) == nil {
			object = map[string]json.RawMessage{}
			for i, item := range list {
				object[fmt.Sprint(i)] = item
			}
		}
		part = object[key]
	}
	text := string(part)
	_ = json.Unmarshal(part, &text) // anything but a string stays JSON
	return text
}

// Expect fails the test unless Get gives this now.
func (d Device) Expect(path string, want any) {
	d.t.Helper()
	if got := d.Get(path); got != fmt.Sprint(want) {
		d.t.Fatalf("%s is %s, want %v", path, got, want)
	}
}

// Await waits until Get gives this.
func (d Device) Await(path string, want any) {
	d.t.Helper()
	if !waitFor(func() bool { return d.Get(path) == fmt.Sprint(want) }) {
		d.t.Fatalf("%s stayed %s, want %v", path, d.Get(path), want)
	}
}
