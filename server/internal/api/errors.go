package api

import (
	"errors"
	"fmt"
	"net/http"

	"fieldrack/devices"
	"fieldrack/server/internal/access"
	"fieldrack/server/internal/engine"
	"fieldrack/server/internal/rackfile"
)

// Problem is the body of every error.
type Problem struct {
	Error string `json:"error"`
}

// StatusError is an error for the user, with its HTTP status.
type StatusError struct {
	Status int
	Text   string
}

func (e *StatusError) Error() string { return e.Text }

// Errorf returns a [StatusError].
func Errorf(status int, format string, args ...any) error {
	return &StatusError{Status: status, Text: fmt.Sprintf(format, args...)}
}

func errTooLarge(limit int64) error {
	return Errorf(http.StatusRequestEntityTooLarge, "the body is over the limit of %d bytes", limit)
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// Explain returns an error's status and the words to show the user. An error of
// no known kind is our own fault, and its detail belongs in the log alone.
func Explain(err error) (status int, text string) {
	if known, ok := errors.AsType[*StatusError](err); ok {
		return known.Status, known.Text
	}
	switch {
	case errors.Is(err, devices.ErrBadInput), is[*rackfile.Fault](err):
		return http.StatusBadRequest, err.Error()
	case errors.Is(err, access.ErrStranger):
		return http.StatusUnauthorized, err.Error()
	case is[*access.DeniedError](err):
		return http.StatusForbidden, err.Error()
	case errors.Is(err, engine.ErrNotFound):
		return http.StatusNotFound, err.Error()
	case is[*engine.RefusedError](err):
		return http.StatusConflict, err.Error()
	case errors.Is(err, engine.ErrNotStored):
		return http.StatusInsufficientStorage, err.Error()
	default:
		return http.StatusInternalServerError, "something went wrong in the server; its log has the cause"
	}
}
