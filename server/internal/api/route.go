// Package api is the frame of the HTTP interface. Each [Route] is declared once,
// and from that come its place in the router, the check of who may use it, and
// its part of the OpenAPI document.
package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
)

// The beginnings of paths.
const (
	Root       = "/api/v1"
	RackPath   = Root + "/racks/{rack}"
	DevicePath = RackPath + "/devices/{device}"
	PortPath   = DevicePath + "/ports/{connector}"
)

// DefaultMaxBody is the largest request body, unless a route says otherwise.
const DefaultMaxBody = 64 << 10

// Route is one method on one path.
type Route struct {
	Method, Path string
	// Need is checked before Handle is called, against the path's {rack} if it has one.
	Need access.Need
	// Handle returns what to send as JSON, nil for 204, or [Written].
	Handle func(*Request) (any, error)
	// MaxBody replaces DefaultMaxBody.
	MaxBody int64
	// Page marks a route for browsers: its errors are pages, and it is not in the
	// OpenAPI document.
	Page bool

	// The rest describes the route.
	Summary string
	Query   map[string]string // parameters, and what each means
	Body    any               // a value of the JSON body's type, or a Media
	Reply   any               // the same for the reply; nil if it is 204
	Status  int               // of a JSON reply, if not 200
}

// Media stands in a route's Body or Reply for content that is not JSON.
type Media string

// Written is what a handler returns when it has written the response itself.
var Written = &struct{ written bool }{}

// Request is a request whose person has been allowed to make it.
type Request struct {
	*http.Request

	Writer http.ResponseWriter
	Person access.Person
	// Rack is the path's {rack}, and Owner its owner if it is private.
	Rack  *engine.Rack
	Owner string
}

// Param returns a part of the path, unescaped.
func (r *Request) Param(name string) string {
	part := chi.URLParam(r.Request, name)
	// chi matches the path as it was written, if that is not how Go would write it.
	if plain, err := url.PathUnescape(part); err == nil && r.URL.RawPath != "" {
		return plain
	}
	return part
}

// ReadAll returns the body.
func (r *Request) ReadAll() ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, errTooLarge(tooLarge.Limit)
	} else if err != nil {
		return nil, devices.BadInput("the body could not be read: %v", err)
	}
	return body, nil
}

// Decode reads a JSON body into value, which an empty body leaves alone.
func (r *Request) Decode(value any) error {
	body, err := r.ReadAll()
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	return DecodeJSON(body, value)
}

// DecodeJSON reads exactly one JSON value with no unknown keys.
func DecodeJSON(data []byte, value any) error {
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\uFEFF"))))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(value)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return devices.BadInput("the JSON must be an object, not a value of type %.40s", mismatch.Value)
		}
		return devices.BadInput("%.80q cannot be a JSON %.40s", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return devices.BadInput("the JSON cannot be read: %.200s", strings.TrimPrefix(err.Error(), "json: "))
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return devices.BadInput("the JSON is followed by something else")
	}
	return nil
}
