package views

import (
	"context"
	"io"
	"strings"

	"github.com/a-h/templ"
)

// piece names a part of a page that looks the same wherever it stands on it.
type piece struct{ kind, value string }

// repeated renders a piece once for each page, and copies it after that. A list has the same few
// states, people and labels in row after row, and rendering them is most of its cost.
func repeated(key piece, component templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		f := frame(ctx)
		html, ok := f.pieces[key]
		if !ok {
			var text strings.Builder
			if err := component.Render(ctx, &text); err != nil {
				return err
			}
			html = text.String()
			f.pieces[key] = html
		}
		_, err := io.WriteString(w, html)
		return err
	})
}
