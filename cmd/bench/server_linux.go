package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/gorilla/websocket"
)

const demo = "/api/v1/racks/demo"

// server is a running fieldrack. It remembers its first error, so that a suite
// can make many calls and check once.
type server struct {
	*process

	data    string
	err     error
	sockets []*websocket.Conn
	// received counts the bytes of messages on all its sockets.
	received atomic.Int64
}

// serve starts the binary with its demo rack, on a new data folder if data is empty.
func (b *bench) serve(data string) (s *server, err error) {
	if data == "" {
		if data, err = os.MkdirTemp(b.dir, "data"); err != nil {
			return nil, err
		}
	}
	p, err := b.spawn(b.binary, "--listen", "127.0.0.1:0", "--data", data)
	return &server{process: p, data: data}, err
}

func (s *server) close() {
	for _, socket := range s.sockets {
		socket.Close()
	}
	s.stop()
}

func (s *server) call(method, path string, body any) []byte {
	if s.err != nil {
		return nil
	}
	var content []byte
	if body != nil {
		content, _ = json.Marshal(body) // only maps of strings and numbers are sent
	}
	request, err := http.NewRequest(method, s.address()+path, bytes.NewReader(content))
	if s.err = err; err != nil {
		return nil
	}
	response, err := http.DefaultClient.Do(request)
	if s.err = err; err != nil {
		return nil
	}
	defer response.Body.Close()
	if content, s.err = io.ReadAll(response.Body); response.StatusCode/100 != 2 {
		s.err = fmt.Errorf("%s %s: %s", method, path, content)
	}
	return content
}

func (s *server) decode(method, path string, body, into any) {
	if content := s.call(method, path, body); s.err == nil {
		s.err = json.Unmarshal(content, into)
	}
}

// rackView is the part of a rack's JSON that the suites read.
type rackView struct {
	Field      int64
	LateFields int64 `json:"late_fields"`
	Devices    []struct {
		ID, Model, Mode string
		Ports           []struct{ Connector, Endpoint string }
	}
}

func (s *server) view(rack string) (view rackView) {
	s.decode(http.MethodGet, rack, nil, &view)
	return view
}

func (s *server) endpoint(device, connector string) string {
	for _, d := range s.view(demo).Devices {
		for _, port := range d.Ports {
			if d.ID == device && port.Connector == connector {
				return port.Endpoint
			}
		}
	}
	return ""
}

func (s *server) metric(name string) float64 {
	metrics := s.call(http.MethodGet, "/metrics", nil)
	match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (\S+)`).FindSubmatch(metrics)
	if match == nil {
		s.err = errors.Join(s.err, fmt.Errorf("there is no metric %s", name))
		return 0
	}
	value, _ := strconv.ParseFloat(string(match[1]), 64)
	return value
}

// watch opens a rack's socket, and reads it as a browser would.
func (s *server) watch(rack string) {
	if s.err != nil {
		return
	}
	socket, _, err := websocket.DefaultDialer.Dial( //nolint:bodyclose // the socket owns it
		strings.Replace(s.address(), "http", "ws", 1)+rack+"/live", nil)
	if s.err = err; err != nil {
		return
	}
	s.sockets = append(s.sockets, socket)
	go func() {
		for {
			_, message, err := socket.NextReader()
			if err != nil {
				return
			}
			n, _ := io.Copy(io.Discard, message)
			s.received.Add(n)
		}
	}()
}

// work is one action on a control. Without a value it is a press.
type work struct {
	control string
	value   any
}

// motions is what keeps each family moving for longer than any run lasts.
var motions = map[string][]work{
	"dveous":             {{"length", 18000}, {control: "play"}},
	"studer":             {{control: "play"}},
	"videowise-receiver": {{"run-tour", 1}},
	"videowise-matrix":   {{"run-sequence", map[string]int{"monitor": 1, "sequence": 1}}},
	"smartbox":           {{"example", "traffic"}, {"command", "Traffic"}},
}

// roll sets every transport of a rack moving.
func (s *server) roll(rack string) {
	for _, device := range s.view(rack).Devices {
		for family, works := range motions {
			if !strings.HasPrefix(device.Model, family) || device.Mode != "emulate" {
				continue
			}
			for _, w := range works {
				var body any
				if w.value != nil {
					body = map[string]any{"action": "set", "value": w.value}
				}
				s.call(http.MethodPost, rack+"/devices/"+device.ID+"/controls/"+w.control, body)
			}
		}
	}
}
