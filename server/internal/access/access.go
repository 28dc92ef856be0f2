// Package access says who may do what.
package access

import (
	"context"
	"errors"
)

// Role is what kind of user a person is.
type Role string

// The roles.
const (
	Viewer        Role = "viewer"        // watches the shared racks
	Trainee       Role = "trainee"       // has practice racks, and sees nothing else
	Operator      Role = "operator"      // works every rack, and teaches
	Administrator Role = "administrator" // also attaches things of the host, and keeps the accounts
)

// Roles lists every role.
var Roles = []Role{Viewer, Trainee, Operator, Administrator}

// Person is whoever made a request. The zero value is a stranger.
type Person struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

// Local is the person at a server on loopback that has no accounts.
var Local = Person{Name: "local", Role: Administrator}

// Need is what a route or a message asks of a person.
type Need uint8

// The needs. Watch and Work apply to the rack in hand, and where there is none,
// to the shared racks as a whole.
const (
	Anyone     Need = iota + 1 // strangers too
	SignedIn                   // any role
	Watch                      // may see the rack
	Work                       // may work its controls
	Practise                   // may have practice racks
	Operate                    // an operator or an administrator
	Administer                 // an administrator
)

// ErrStranger is the refusal of someone who has not signed in.
var ErrStranger = errors.New("sign in first")

// DeniedError is the refusal of someone whose role is not enough.
type DeniedError struct{ Reason string }

func (e *DeniedError) Error() string { return e.Reason }

// May returns nil if the person meets a need. Owner names the owner of the
// private rack in hand, and is otherwise empty.
func (p Person) May(need Need, owner string) error {
	operates := p.Role == Operator || p.Role == Administrator
	switch {
	case need == Anyone:
		return nil
	case p.Role == "":
		return ErrStranger
	case need == SignedIn, p.Role == Administrator:
		return nil
	case need == Administer:
		return &DeniedError{"only an administrator can do this"}
	case operates:
		return nil
	case owner != "" && owner != p.Name:
		return &DeniedError{"this is someone else's practice rack"}
	case p.Role == Viewer && need == Watch:
		return nil
	case p.Role == Viewer:
		return &DeniedError{"this account is view-only"}
	case p.Role == Trainee && (need == Practise || owner != "" && (need == Watch || need == Work)):
		return nil
	default:
		return &DeniedError{"a trainee can use only their own practice racks"}
	}
}

type personKey struct{}

// With returns a context that carries a person.
func With(ctx context.Context, p Person) context.Context {
	return context.WithValue(ctx, personKey{}, p)
}

// From returns the person in a context, or a stranger.
func From(ctx context.Context) Person {
	p, _ := ctx.Value(personKey{}).(Person)
	return p
}
