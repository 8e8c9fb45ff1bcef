package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/dustin/go-humanize/english"
)

func init() {
	addCommand("doctor", "Check the settings, the database and the files, and say what to do. Give it the settings of serve.", &doctorCommand{})
}

type doctorCommand struct {
	Verify bool         `help:"Also read every stored file, and compare it with its checksum."`
	Serve  serveCommand `embed:""`
}

// Validate is called by kong, so that a malformed setting is refused just as serve does it.
func (c *doctorCommand) Validate() error { return c.Serve.Validate() }

func (c *doctorCommand) Run(ctx context.Context, s *settings, parsed *kong.Context) error {
	var r checkup
	r.section("Settings")
	r.variables(parsed.Model)
	r.address(&c.Serve)
	r.services(ctx, &c.Serve)
	r.data(ctx, s, c.Verify)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	summary := english.Plural(r.problems, "problem", "") + " and " + english.Plural(r.warnings, "warning", "")
	if fmt.Println(); r.problems > 0 {
		return fmt.Errorf("found %s", summary)
	}
	fmt.Printf("Found %s.\n", summary)
	return nil
}

// checkup prints findings as they come. All that is not well comes with its cure.
type checkup struct{ problems, warnings int }

func (*checkup) section(name string) { fmt.Println(name) }

func (*checkup) line(label string, lines ...string) {
	text := strings.TrimSpace(strings.Join(lines, "\n"))
	fmt.Printf("  %-8s %s\n", label, strings.ReplaceAll(text, "\n", "\n           "))
}

func (r *checkup) ok(format string, args ...any) { r.line("ok", fmt.Sprintf(format, args...)) }

func (r *checkup) warn(what, cure string) {
	r.warnings++
	r.line("warning", what, cure)
}

func (r *checkup) problem(what, cure string) {
	r.problems++
	r.line("PROBLEM", what, cure)
}

// failed reports err, if there is one. The hub's errors name their own cure.
func (r *checkup) failed(err error) bool {
	if err != nil {
		text := err.Error()
		r.problem(strings.ToUpper(text[:1])+text[1:], "")
	}
	return err != nil
}
