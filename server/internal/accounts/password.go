package accounts

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"runtime"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/crypto/bcrypt"
	"golang.org/x/text/unicode/norm"

	"fieldrack/devices"
	"fieldrack/server/internal/api"
)

const (
	// The length of a password, in characters.
	minPassword = 8
	maxPassword = 256
	// maxWaiting is the most requests that wait for a turn at hashing.
	maxWaiting = 512
)

// hasher hashes passwords with bcrypt, which needs 4 KB where Argon2id needs as
// much as the rest of the server. It uses at most half the cores, so that a
// class signing in delays no port.
type hasher struct {
	cost    int
	turns   chan struct{}
	waiting atomic.Int32
}

func newHasher() *hasher {
	return &hasher{cost: bcrypt.DefaultCost, turns: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/2))}
}

// inTurn waits for a turn, and does slow work in it.
func (h *hasher) inTurn(ctx context.Context, work func() error) error {
	defer h.waiting.Add(-1)
	if h.waiting.Add(1) > maxWaiting {
		return api.Errorf(http.StatusServiceUnavailable, "too many people are signing in at once: try again in a minute")
	}
	select {
	case h.turns <- struct{}{}:
		defer func() { <-h.turns }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// hash checks a new password, and returns what to store.
func (h *hasher) hash(ctx context.Context, password string) (string, error) {
	if length := utf8.RuneCountInString(password); length < minPassword || length > maxPassword {
		return "", devices.BadInput("a password has %d to %d characters", minPassword, maxPassword)
	}
	var hash []byte
	err := h.inTurn(ctx, func() (err error) {
		hash, err = bcrypt.GenerateFromPassword(condense(password), h.cost)
		return err
	})
	return string(hash), err
}

// matches must be called in a turn. With no hash it takes just as long, so that
// the time of a refusal does not tell which names exist.
func (h *hasher) matches(hash, password string) bool {
	if hash == "" {
		_, _ = bcrypt.GenerateFromPassword(condense(password), h.cost)
		return false
	}
	return bcrypt.CompareHashAndPassword([]byte(hash), condense(password)) == nil
}

// condense fits a password of any length into the 72 bytes that bcrypt reads.
// The key keeps the result apart from plain SHA-256 hashes leaked elsewhere.
func condense(password string) []byte {
	mac := hmac.New(sha256.New, []byte("fieldrack password"))
	mac.Write(norm.NFKC.Bytes([]byte(password)))
	return base64.StdEncoding.AppendEncode(nil, mac.Sum(nil))
}
