// Package localpg runs a private PostgreSQL in a folder, from the installed binaries, on a Unix
// socket. It never deletes a database.
//
// Any number of processes share the server, and it belongs to none of them. Each holds a shared
// lock on users.lock. The first starts a keeper, a detached copy of its own executable, which runs
// PostgreSQL and waits for an exclusive lock on that file. So the server stops when its last user
// has gone, whichever that is and however it went.
package localpg

import "log/slog"

// Options adjust Start. The zero value suits a hub.
type Options struct {
	// Log hears of restarts. It defaults to slog.Default().
	Log *slog.Logger
	// Throwaway is for tests: nothing is synced, and the folder is removed when the server stops.
	Throwaway bool
}

func (o Options) withDefaults() Options {
	if o.Log == nil {
		o.Log = slog.Default()
	}
	return o
}
