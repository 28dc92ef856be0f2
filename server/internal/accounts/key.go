package accounts

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"strings"
)

// key is a session's cookie, a token, or the secret part of a link:
//
//	frk_ID_SECRET
//
// ID finds the row and may be shown. SECRET has 130 random bits, too many to
// guess, so a fast hash is enough to store it by.
type key string

const (
	keyPrefix = "frk_"
	idLength  = 10
)

func newKey() key {
	return key(keyPrefix + strings.ToLower(rand.Text()[:idLength]+"_"+rand.Text()))
}

// id returns "" for what is not a key.
func (k key) id() string {
	rest, isKey := strings.CutPrefix(string(k), keyPrefix)
	if id, _, cut := strings.Cut(rest, "_"); isKey && cut && len(id) == idLength {
		return id
	}
	return ""
}

func (k key) digest() []byte {
	sum := sha256.Sum256([]byte(k))
	return sum[:]
}

func (k key) matches(digest []byte) bool { return subtle.ConstantTimeCompare(k.digest(), digest) == 1 }
