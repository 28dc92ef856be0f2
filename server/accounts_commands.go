package server

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"fieldrack/server/internal/access"
	"fieldrack/server/internal/accounts"
	"fieldrack/store"
)

// Accounts is what the user and token commands do. A server that runs on the
// same data folder follows each change within a second.
type Accounts struct {
	registry *accounts.Registry
	out      io.Writer
}

// NewAccounts returns the accounts in a store. Its methods report to out.
func NewAccounts(s *store.Store, out io.Writer) Accounts {
	return Accounts{registry: accounts.NewRegistry(s), out: out}
}

// report writes a line if there is no error to return instead.
func (a Accounts) report(err error, format string, args ...any) error {
	if err == nil {
		_, err = fmt.Fprintf(a.out, format+"\n", args...)
	}
	return err
}

// AddUser makes an account. With no role, the first is an administrator and any
// other a viewer. The password is asked for once the rest is known to be sound.
func (a Accounts) AddUser(ctx context.Context, name, role string, ask func() (string, error)) error {
	first, err := a.registry.Empty(ctx)
	if err != nil {
		return err
	}
	usual := access.Viewer
	if first {
		usual = access.Administrator
	}
	chosen := cmp.Or(access.Role(role), usual)
	if _, err := accounts.CheckName(name); err != nil {
		return err
	}
	if err := accounts.CheckRole(chosen); err != nil {
		return err
	}
	password, err := ask()
	if err != nil {
		return err
	}
	user, err := a.registry.AddUser(ctx, name, password, chosen)
	if first {
		return a.report(err, "Added %s as %s. From now on everyone must sign in.", user.Name, user.Role)
	}
	return a.report(err, "Added %s as %s.", user.Name, user.Role)
}

// SetRole gives a user another role.
func (a Accounts) SetRole(ctx context.Context, name, role string) error {
	user, err := a.registry.ChangeUser(ctx, name, accounts.Change{Role: new(access.Role(role))})
	return a.report(err, "The role of %s is now %s.", user.Name, user.Role)
}

// SetPassword asks for a user's new password.
func (a Accounts) SetPassword(ctx context.Context, name string, ask func() (string, error)) error {
	if _, err := a.registry.User(ctx, name); err != nil {
		return err
	}
	password, err := ask()
	if err != nil {
		return err
	}
	user, err := a.registry.ChangeUser(ctx, name, accounts.Change{Password: &password})
	return a.report(err, "Changed the password of %s, who is signed out of every browser.", user.Name)
}

// RemoveUser removes an account.
func (a Accounts) RemoveUser(ctx context.Context, name string) error {
	return a.report(a.registry.RemoveUser(ctx, name), "Removed %s, with their tokens and practice racks.", name)
}

// ListUsers writes a table of the users.
func (a Accounts) ListUsers(ctx context.Context) error {
	users, err := a.registry.Users(ctx)
	if err != nil || len(users) == 0 {
		return a.report(err, "There are no accounts.")
	}
	table := a.table("NAME\tROLE\tCLASS\tSINCE")
	for _, u := range users {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", u.Name, u.Role, cmp.Or(u.Class, "-"), localTime(u.Created))
	}
	return table.Flush()
}

// AddToken makes a token and writes nothing else, so that a script can take it.
func (a Accounts) AddToken(ctx context.Context, user, label string) error {
	token, err := a.registry.AddToken(ctx, user, label)
	return a.report(err, "%s", token.Secret)
}

// RevokeToken ends a token, given by its id or whole.
func (a Accounts) RevokeToken(ctx context.Context, id string) error {
	return a.report(a.registry.RevokeToken(ctx, id, ""), "Revoked the token.")
}

// ListTokens writes a table of a user's tokens, or of everyone's if user is empty.
func (a Accounts) ListTokens(ctx context.Context, user string) error {
	tokens, err := a.registry.Tokens(ctx, user)
	if err != nil || len(tokens) == 0 {
		return a.report(err, "There are no tokens.")
	}
	table := a.table("ID\tUSER\tLABEL\tMADE\tLAST USED")
	for _, t := range tokens {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", t.ID, t.User, t.Label, localTime(t.Created), localTime(t.Used))
	}
	return table.Flush()
}

func (a Accounts) table(heading string) *tabwriter.Writer {
	table := tabwriter.NewWriter(a.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, heading)
	return table
}

func localTime(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.Local().Format("2006-01-02 15:04")
}
