// Package views turns values into HTML. It holds no rules and reads no data.
package views

import (
	"context"
	"strings"
	"time"

	"bcfhub/domain"
)

// Frame is what every page knows about the request that it answers.
type Frame struct {
	User    *domain.User    // nil before sign-in
	Project *domain.Project // nil outside a project
	CSRF    string
	Path    string
	Flash   string
	Request string // its id in the log
	Theme   string // "light", "dark", or "" to follow the system
	Zone    *time.Location
	Now     time.Time
	// Names maps the addresses of the project's members to their names.
	Names map[string]string
	// Asset gives the URL of a static file. HasBundle says whether the scripts were built.
	Asset     func(name string) string
	HasBundle bool
	// Unread counts the lines of the user's inbox. Only a whole page asks.
	Unread func() int

	pieces map[piece]string
}

func (f *Frame) unread() int {
	if f.Unread == nil {
		return 0
	}
	return f.Unread()
}

type frameKey struct{}

// WithFrame returns the context in which to render components.
func WithFrame(ctx context.Context, f *Frame) context.Context {
	f.pieces = map[piece]string{} // a copy of a frame may be for another project
	return context.WithValue(ctx, frameKey{}, f)
}

func frame(ctx context.Context) *Frame { return ctx.Value(frameKey{}).(*Frame) }

// can tells whether the reader may write as role does in the project of the page.
func can(ctx context.Context, role domain.Role) bool { return frame(ctx).Project.Access.Has(role) }

func under(path, prefix string) bool { return path == prefix || strings.HasPrefix(path, prefix+"/") }
