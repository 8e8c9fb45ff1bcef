//go:build unix

// Command bcfbench measures bin/bcfhub beside its peers. It makes its own data, checks every
// answer, and sends traffic only to servers that it starts on loopback. See docs/performance.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

type row struct {
	name, title string
	run         func(*bench)
}

var rows = []row{
	{"read", "Read 1,000 topics", benchRead},
	{"import", "Import them into PostgreSQL", benchImport},
	{"large", "Import and export 10,000 topics with 1 GB of snapshots", benchLarge},
	{"api", "API list of 100 from 100,000 topics", benchAPI},
	{"pages", "Pages at 100,000 topics and at 10,000", benchPages},
	{"floors", "Floors, with 50 busy clients on 100,000 topics", benchFloors},
	{"sync", "Full sync of 10,000 topics", benchSync},
	{"sockets", "A change reaches 2,000 sockets", benchSockets},
	{"ifc", "Index a 200 MB IFC file", benchIFC},
	{"open", "Open the Schependomlaan models", benchOpen},
	{"viewpoint", "Apply a viewpoint on 100,000 elements", benchViewpoint},
}

// bench is one run. Rows share what takes long to make.
type bench struct {
	ctx context.Context
	dir string
	// runs, if set, replaces each row's own number of repeats.
	runs    int
	seeded  map[int]*site
	ofRow   []func()
	readers []*series
	// missed counts targets; broken counts floors and rows that failed.
	missed, broken int
}

func main() {
	if len(os.Args) > 2 && children[os.Args[1]] != nil {
		if err := children[os.Args[1]](os.Args[2:]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bcfbench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	b := &bench{seeded: map[int]*site{}}
	flag.StringVar(&b.dir, "keep", "", "keep generated files and seeded hubs in this `folder`, and use those that it has")
	flag.IntVar(&b.runs, "runs", 0, "repeat each measurement this often, in place of the row's own number")
	flag.Usage = usage
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(rows, func(r row) bool { return r.name == name }) {
			usage()
			return fmt.Errorf("there is no row %q", name)
		}
	}
	if _, err := os.Stat(hubBinary); err != nil {
		return errors.New("run it as make bench, from the root of the repository")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "bcfbench-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o700); err != nil {
		return err
	}
	var stop func()
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	fmt.Printf("%d cores, %s/%s, %s. Times are medians, with the least and the most in brackets.\n", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	start := time.Now()
	for _, r := range rows {
		if b.ctx.Err() == nil && (flag.NArg() == 0 || slices.Contains(flag.Args(), r.name)) {
			b.runRow(r)
		}
	}
	fmt.Printf("\nTargets missed: %d. Floors or answers broken: %d. Took %s.\n", b.missed, b.broken, time.Since(start).Round(time.Second))
	if b.broken > 0 {
		return errors.New("a floor or an answer is broken")
	}
	return b.ctx.Err()
}

func usage() {
	fmt.Fprintln(os.Stderr, "Usage: bcfbench [flags] [row...]\n\nRows:")
	for _, r := range rows {
		fmt.Fprintf(os.Stderr, "  %-10s %s\n", r.name, r.title)
	}
	fmt.Fprintln(os.Stderr, "\nFlags:")
	flag.PrintDefaults()
}

// failure ends a row as Fatal ends a test: the other rows still run.
type failure struct{ error }

func (b *bench) runRow(r row) {
	fmt.Printf("\n%s: %s\n", r.name, r.title)
	defer func() {
		cause := recover()
		for _, cleanUp := range slices.Backward(b.ofRow) {
			cleanUp()
		}
		b.ofRow = nil
		if f, ok := cause.(failure); ok {
			b.broken++
			fmt.Println("  FAILED:", f.error)
		} else if cause != nil {
			panic(cause)
		}
	}()
	r.run(b)
}

func (b *bench) afterRow(cleanUp func()) { b.ofRow = append(b.ofRow, cleanUp) }

func (b *bench) repeats(own int) int {
	if b.runs > 0 {
		return b.runs
	}
	return own
}

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func expect[T comparable](what string, got, want T) {
	if got != want {
		check(fmt.Errorf("%s: got %+v, want %+v", what, got, want))
	}
}
