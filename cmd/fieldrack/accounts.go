package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"fieldrack/server"
	"fieldrack/store"
)

// onAccounts reads the command line, and does some work on the data folder's
// accounts. A missing folder is more likely a mistyped one than an empty one, so
// only a command that may be the very first makes it.
func (c *call) onAccounts(least, most int, makesFolder bool, work func(server.Accounts, []string) error) error {
	data := c.dataFlag()
	words, err := c.parse(least, most)
	if err != nil {
		return err
	}
	if _, err := os.Stat(*data); errors.Is(err, os.ErrNotExist) && !makesFolder {
		return fmt.Errorf("there is no data folder %s, and so no accounts: give the server's folder with --data", *data)
	}
	opened, err := store.OpenShared(*data)
	if err != nil {
		return err
	}
	words = append(words, make([]string, most-len(words))...)
	return errors.Join(work(server.NewAccounts(opened, c.stdout), words), opened.Close())
}

func listUsers(ctx context.Context, c *call) error {
	return c.onAccounts(0, 0, false, func(a server.Accounts, _ []string) error { return a.ListUsers(ctx) })
}

func addUser(ctx context.Context, c *call) error {
	role := c.flags.String("role", "", "The `ROLE`: viewer, trainee, operator or administrator. "+
		"The first account is an administrator; after it, the default is viewer.")
	return c.onAccounts(1, 1, true, func(a server.Accounts, words []string) error {
		return a.AddUser(ctx, words[0], *role, func() (string, error) { return c.readPassword(ctx) })
	})
}

func setRole(ctx context.Context, c *call) error {
	return c.onAccounts(2, 2, false, func(a server.Accounts, words []string) error {
		return a.SetRole(ctx, words[0], words[1])
	})
}

func setPassword(ctx context.Context, c *call) error {
	return c.onAccounts(1, 1, false, func(a server.Accounts, words []string) error {
		return a.SetPassword(ctx, words[0], func() (string, error) { return c.readPassword(ctx) })
	})
}

func removeUser(ctx context.Context, c *call) error {
	return c.onAccounts(1, 1, false, func(a server.Accounts, words []string) error { return a.RemoveUser(ctx, words[0]) })
}

func listTokens(ctx context.Context, c *call) error {
	return c.onAccounts(0, 1, false, func(a server.Accounts, words []string) error { return a.ListTokens(ctx, words[0]) })
}

func addToken(ctx context.Context, c *call) error {
	label := c.flags.String("label", "", "`TEXT` that says what the token is for.")
	return c.onAccounts(1, 1, false, func(a server.Accounts, words []string) error {
		return a.AddToken(ctx, words[0], *label)
	})
}

func revokeToken(ctx context.Context, c *call) error {
	return c.onAccounts(1, 1, false, func(a server.Accounts, words []string) error { return a.RevokeToken(ctx, words[0]) })
}
