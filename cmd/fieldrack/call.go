package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// usageError is a mistake in the command line.
type usageError string

func (e usageError) Error() string { return string(e) }

// call is one run of a command.
type call struct {
	command command
	flags   *flag.FlagSet
	args    []string

	stdin          io.Reader
	stdout, stderr io.Writer
}

func newCall(command command, args []string, stdin io.Reader, stdout, stderr io.Writer) *call {
	flags := flag.NewFlagSet(command.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return &call{command: command, flags: flags, args: args, stdin: stdin, stdout: stdout, stderr: stderr}
}

// parse reads the flags, wherever they stand, and returns the other arguments,
// of which there must be from least to most.
func (c *call) parse(least, most int) ([]string, error) {
	var words []string
	for rest := c.args; ; {
		if err := c.flags.Parse(rest); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, usageError(err.Error())
		}
		if c.flags.NArg() == 0 {
			break
		}
		words, rest = append(words, c.flags.Arg(0)), c.flags.Args()[1:]
	}
	if len(words) < least {
		return nil, usageError("it needs " + c.command.arguments)
	}
	if len(words) > most {
		return nil, usageError(fmt.Sprintf("%q was not expected", words[most]))
	}
	return words, nil
}

func (c *call) usage(w io.Writer) {
	form := strings.TrimSpace(c.command.name + " " + c.command.arguments)
	fmt.Fprintf(w, "Usage: fieldrack %s\n\n%s\n", form, c.command.summary)
	c.flags.VisitAll(func(f *flag.Flag) {
		value, help := flag.UnquoteUsage(f)
		fmt.Fprintf(w, "\n  --%s %s\n        %s", f.Name, value, help)
		if f.DefValue != "" && f.DefValue != "false" {
			fmt.Fprintf(w, " The default is %s", f.DefValue)
		}
	})
	fmt.Fprintln(w)
}

// list declares a flag that may be repeated.
func (c *call) list(into *[]string, name, help string) {
	c.flags.Func(name, help, func(value string) error {
		*into = append(*into, value)
		return nil
	})
}

// dataFlag declares --data.
func (c *call) dataFlag() *string {
	return c.flags.String("data", defaultDataFolder(), "The folder `DIR` that holds the database.")
}

// defaultDataFolder follows each system's custom for a user's own data.
func defaultDataFolder() string {
	const name = "fieldrack"
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		if dir, err := os.UserConfigDir(); err == nil {
			return filepath.Join(dir, name)
		}
	}
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, name)
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "share", name)
	}
	return name + "-data"
}
