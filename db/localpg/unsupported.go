//go:build !unix

package localpg

import (
	"context"
	"errors"
)

// Server is never made on this system.
type Server struct{}

// Start fails: the private server needs Unix sockets and locks.
func Start(context.Context, string, Options) (*Server, error) {
	return nil, errors.New("this system has no private PostgreSQL; set DATABASE_URL to a server of your own")
}

// URL returns nothing.
func (*Server) URL() string { return "" }

// Close does nothing.
func (*Server) Close() error { return nil }
