// Command fieldrack is a virtual rack of classic serial-controlled equipment,
// with working panels in the browser.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
)

// command is one of the program's subcommands. A name of two words makes it one
// of a group, such as the user commands.
type command struct {
	name, arguments, summary string
	// run declares the command's flags, calls c.parse, and does the work.
	run func(ctx context.Context, c *call) error
}

var commands = []command{
	{"serve", "", "Run the racks and serve their pages. This is the default.", serve},
	{"check", "FILE", "Read a rack file or a drill, and print it as understood.", check},
	{"ports", "", "List this machine's serial ports.", listPorts},
	{"replay", "CAPTURE", "Play a capture against fresh models, and name the first difference.", replay},
	{"backup", "FILE", "Copy all stored data to a new file. The server may be running.", backup},
	{"restore", "FILE", "Replace all stored data with a backup. The server must be stopped.", restore},
	{"user list", "", "List the accounts.", listUsers},
	{"user add", "NAME", "Make an account. The password is asked for, or read from standard input.", addUser},
	{"user role", "NAME ROLE", "Make a user a viewer, trainee, operator or administrator.", setRole},
	{"user password", "NAME", "Give a user a new password, and sign them out.", setPassword},
	{"user remove", "NAME", "Remove an account, with its tokens and practice racks.", removeUser},
	{"token list", "[USER]", "List the API tokens.", listTokens},
	{"token add", "USER", "Make an API token that acts as a user, and print it.", addToken},
	{"token revoke", "ID", "Revoke an API token, and end its open sockets.", revokeToken},
	{"version", "", "Print the version.", printVersion},
}

// The exit statuses, beside 0.
const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	name := "serve"
	switch {
	case len(args) == 0:
	case asksForHelp(args):
		usage(stdout, commands)
		return 0
	case args[0] == "--version":
		name, args = "version", args[1:]
	case !strings.HasPrefix(args[0], "-"):
		name, args = args[0], args[1:]
	}
	choices := commands
	if members := group(name); len(members) > 0 {
		if len(args) == 0 || asksForHelp(args) {
			usage(stdout, members)
			return 0
		}
		choices, name, args = members, name+" "+args[0], args[1:]
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		fmt.Fprintf(stderr, "fieldrack: there is no command %q\n\n", name)
		usage(stderr, choices)
		return exitUsage
	}

	c := newCall(commands[i], args, stdin, stdout, stderr)
	err := commands[i].run(ctx, c)
	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, flag.ErrHelp):
		c.usage(stdout)
		return 0
	case misused:
		fmt.Fprintf(stderr, "fieldrack %s: %v\n\n", name, err)
		c.usage(stderr)
		return exitUsage
	default:
		fmt.Fprintln(stderr, "fieldrack:", err)
		return exitFailed
	}
}

func asksForHelp(args []string) bool {
	return slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0])
}

// group returns the commands of two words that begin with one.
func group(word string) []command {
	return slices.DeleteFunc(slices.Clone(commands), func(c command) bool { return !strings.HasPrefix(c.name, word+" ") })
}

func usage(w io.Writer, commands []command) {
	fmt.Fprint(w, "Usage: fieldrack [COMMAND] [FLAGS]\n\n")
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, c := range commands {
		fmt.Fprintf(table, "  %s %s\t%s\n", c.name, c.arguments, c.summary)
	}
	table.Flush()
	fmt.Fprint(w, "\nfieldrack COMMAND --help lists a command's flags.\n")
}
