// Command bcfhub is a BIM coordination hub: it serves the BCF API to tools and pages to people.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/alecthomas/kong"
)

type command struct {
	name, help string
	// grammar is a pointer to a kong struct. Its Run method may take a context.Context, which
	// Ctrl-C cancels, and the *settings.
	grammar any
}

var commands []command

// addCommand is called from the init function of each command's file.
func addCommand(name, help string, grammar any) {
	commands = append(commands, command{name, help, grammar})
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second Ctrl-C does not wait.
	context.AfterFunc(ctx, stop)

	var global settings
	options := []kong.Option{
		kong.Name("bcfhub"),
		kong.Description("A self-hosted BIM coordination hub: BCF issues, models and viewpoints, for tools and for people."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.BindTo(ctx, (*context.Context)(nil)),
		clientDefaults,
	}
	slices.SortFunc(commands, func(a, b command) int { return cmp.Compare(a.name, b.name) })
	for _, c := range commands {
		options = append(options, kong.DynamicCommand(c.name, c.help, "", c.grammar))
	}
	parser := kong.Must(&global, options...)
	args := os.Args[1:]
	if len(args) == 0 {
		args = []string{"--help"}
	}
	parsed, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "bcfhub: %v\nRun \"bcfhub --help\" for the commands, or add --help to one.\n", err)
		os.Exit(2)
	}
	slog.SetDefault(slog.New(global.logHandler(os.Stderr, secretsOf(parsed))))
	if err := parsed.Run(&global); errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "bcfhub: interrupted")
		os.Exit(130)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "bcfhub:", err)
		os.Exit(1)
	}
}
