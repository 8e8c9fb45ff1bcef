package web

import (
	"context"
	"io"

	"github.com/gofiber/fiber/v2"

	"bcfhub/importexport"
	"bcfhub/transport"
	"bcfhub/views"
)

const exchangesPerPage = 30

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/exchange", s.exchangePage)
		r.project.Get("/exchange/:id<int>", s.exchangeEntry)
		r.project.Get("/exchange/:id<int>/file", s.exchangedFile)
		r.project.Post("/exchange/:id<int>/undo", s.undoImport)
		r.project.Heavy().Get("/export", s.export)
	})
}

func (s *Server) exchangePage(c *fiber.Ctx) (err error) {
	ctx, id := c.UserContext(), project(c).ID
	page := views.ExchangeLog{Before: int64(c.QueryInt("before")), MaxBytes: s.maxDrop()}
	if page.Entries, err = s.store.Exchanges(ctx, actor(c), id, page.Before, exchangesPerPage+1); err != nil {
		return err
	}
	if page.More = len(page.Entries) > exchangesPerPage; page.More {
		page.Entries = page.Entries[:exchangesPerPage]
	}
	if _, page.Conflicts, err = s.store.Conflicts(ctx, actor(c), id, 0); err != nil {
		return err
	}
	return render(c, views.ExchangePage(page))
}

func (s *Server) exchangeEntry(c *fiber.Ctx) error {
	entry, err := s.store.Exchange(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	return render(c, views.ExchangeEntryPage(*entry, nil))
}

func (s *Server) exchangedFile(c *fiber.Ctx) error {
	entry, err := s.store.ExchangedFile(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), entry.File, entry.Filename)
}

func (s *Server) undoImport(c *fiber.Ctx) error {
	undone, err := s.store.UndoImport(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	if len(undone.Kept) == 0 {
		return redirect(c, views.ProjectURL(project(c).ID, "exchange"), views.UndoSummary(undone))
	}
	entry, err := s.store.Exchange(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	return render(c, views.ExchangeEntryPage(*entry, &undone))
}

// export takes the topic list's filter, of which a selection of numbers is a part.
func (s *Server) export(c *fiber.Ctx) error {
	filter, err := topicFilter(c)
	if err != nil {
		return err
	}
	options, err := reportOptions(c)
	if err != nil {
		return err
	}
	if c.Method() == fiber.MethodHead { // an export is logged, so only a download makes one
		return nil
	}
	export, err := importexport.BeginExport(c.UserContext(), s.store, actor(c), project(c).ID, c.Query("format"), filter)
	if err != nil {
		return err
	}
	export.Options = options
	ctx := context.WithoutCancel(c.UserContext())
	return transport.Pipe(c, export.Filename, fiber.MIMEOctetStream, func(w io.Writer) error { return export.Write(ctx, w) })
}
