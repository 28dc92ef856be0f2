package accounts

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"fieldrack/server/internal/api"
	"fieldrack/store"
)

// maxTokens is the most tokens that one user has.
const maxTokens = 50

// Token lets a script act as a user.
type Token struct {
	ID      string    `json:"id"`
	User    string    `json:"user"`
	Label   string    `json:"label"`
	Created time.Time `json:"created"`
	Used    time.Time `json:"used,omitzero" jsonschema:"When it was last used, to the minute."`
	Secret  string    `json:"token,omitempty" jsonschema:"Send it as Authorization: Bearer. It is given only once."`
}

func tokenOf(row store.Credential) Token {
	return Token{ID: row.ID, User: row.User.Name, Label: row.Label, Created: row.Created, Used: row.Used}
}

// AddToken makes a token for a user. The label says what it is for.
func (r *Registry) AddToken(ctx context.Context, user, label string) (Token, error) {
	label, err := checkLabel("a token's label", cmp.Or(label, "token"))
	if err != nil {
		return Token{}, err
	}
	owner, err := r.find(ctx, user)
	if err != nil {
		return Token{}, err
	}
	secret := newKey()
	row := store.Credential{
		ID: secret.id(), Kind: store.Token, Label: label, Digest: secret.digest(), Created: r.today(), User: owner,
	}
	switch err := r.store.AddCredential(ctx, row, maxTokens); {
	case errors.Is(err, store.ErrFull):
		return Token{}, api.Errorf(http.StatusConflict, "an account has at most %d tokens: revoke one first", maxTokens)
	case errors.Is(err, store.ErrNotFound):
		return Token{}, errChangedMeanwhile
	case err != nil:
		return Token{}, err
	}
	token := tokenOf(row)
	token.Secret = string(secret)
	return token, nil
}

var errChangedMeanwhile = api.Errorf(http.StatusConflict, "the account has just been changed: try again")

// Tokens returns a user's tokens, or everyone's if user is empty.
func (r *Registry) Tokens(ctx context.Context, user string) ([]Token, error) {
	if user != "" {
		owner, err := r.find(ctx, user)
		if err != nil {
			return nil, err
		}
		user = owner.Name
	}
	rows, err := r.store.Tokens(ctx, user)
	return convert(rows, tokenOf), err
}

// RevokeToken ends a token, given by its id or whole. Unless user is empty, it
// must be that user's.
func (r *Registry) RevokeToken(ctx context.Context, id, user string) error {
	id = cmp.Or(key(id).id(), id)
	row, err := r.store.Credential(ctx, id)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	if row.Kind != store.Token || user != "" && row.User.Name != user {
		return api.Errorf(http.StatusNotFound, "there is no token %.16q", id)
	}
	return r.endCredential(ctx, id)
}

func (r *Registry) endCredential(ctx context.Context, id string) error {
	defer r.changed(ctx)
	return r.store.DeleteCredential(ctx, id)
}
