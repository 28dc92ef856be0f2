package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// maxPasswordLine is more than the longest password takes, in bytes.
const maxPasswordLine = 4096

// readPassword asks twice at a terminal, and otherwise takes the first line of
// standard input. There is no flag for it, since other users can see flags.
func (c *call) readPassword(ctx context.Context) (string, error) {
	file, isFile := c.stdin.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return unlessInterrupted(ctx, func() (string, error) { return firstLine(c.stdin) })
	}
	terminal := int(file.Fd())
	before, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	defer func() { _ = term.Restore(terminal, before) }() // an interrupt leaves the echo off

	var typed [2]string
	for i, prompt := range []string{"Password: ", "The same again: "} {
		fmt.Fprint(c.stderr, prompt)
		typed[i], err = unlessInterrupted(ctx, func() (string, error) {
			line, err := term.ReadPassword(terminal)
			return string(line), err
		})
		fmt.Fprintln(c.stderr)
		if err != nil {
			return "", err
		}
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ; nothing was changed")
	}
	return typed[0], nil
}

func firstLine(input io.Reader) (string, error) {
	lines := bufio.NewScanner(io.LimitReader(input, maxPasswordLine))
	if !lines.Scan() {
		return "", cmp.Or(lines.Err(), errors.New("give the password as a line on standard input, or use a terminal"))
	}
	return strings.TrimPrefix(lines.Text(), "\uFEFF"), nil
}

// unlessInterrupted gives up on a read, which cannot itself be cancelled, when ctx ends.
func unlessInterrupted(ctx context.Context, read func() (string, error)) (string, error) {
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-ctx.Done():
		return "", errors.New("interrupted; nothing was changed")
	}
}
