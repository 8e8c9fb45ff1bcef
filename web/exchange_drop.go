package web

import (
	"cmp"
	"io"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Heavy().Upload("/exchange", s.maxDrop(), s.uploadDrop)
		r.project.Get("/exchange/drops/:drop", s.showDrop)
		r.project.Post("/exchange/drops/:drop", s.confirmDrop)
	})
}

func (s *Server) importer(c *fiber.Ctx) importexport.Importer {
	return importexport.Importer{Store: s.store, Actor: actor(c), ProjectID: project(c).ID, Limits: s.config.Limits, ModelLimits: s.config.ModelLimits}
}

// maxDrop is the most bytes of one upload: room for the largest archive and the largest model.
func (s *Server) maxDrop() int64 {
	return importexport.Importer{Limits: s.config.Limits}.MaxBytes() + importexport.MaxModelSize
}

func (s *Server) uploadDrop(c *fiber.Ctx) error {
	files, err := openUpload(c, "Send the files again.")
	if err != nil {
		return err
	}
	drop, err := s.importer(c).Stage(c.UserContext(), func() (importexport.Upload, error) {
		part, err := files.next()
		if part == nil {
			return importexport.Upload{}, cmp.Or(err, io.EOF)
		}
		return importexport.Upload{Name: part.FileName(), Body: part}, nil
	})
	if err != nil {
		return files.explain(err)
	}
	return redirect(c, views.ProjectURL(project(c).ID, "exchange", "drops", drop.ID), "")
}

func (s *Server) showDrop(c *fiber.Ctx) error { return s.renderDrop(c, nil) }

// renderDrop shows the preview of a drop, or its report once it is confirmed.
func (s *Server) renderDrop(c *fiber.Ctx, mapping domain.Mapping) error {
	drop, err := s.store.Drop(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "drop"))
	if err != nil {
		return err
	}
	if drop.Confirmed {
		reports, err := s.importer(c).Reports(c.UserContext(), drop)
		if err != nil {
			return err
		}
		return render(c, views.DropReportPage(drop, reports))
	}
	preview, err := s.sheetImporter(c).Preview(c.UserContext(), drop, mapping)
	if err != nil {
		return err
	}
	return render(c, views.DropPreviewPage(drop, preview))
}

func (s *Server) confirmDrop(c *fiber.Ctx) error {
	mapping := domain.Mapping{}
	for name := range form(c) {
		for _, kind := range domain.ValueKinds {
			if value, ok := strings.CutPrefix(name, views.MappingField(domain.ForeignValue{Kind: kind})); ok {
				mapping[domain.ForeignValue{Kind: kind, Value: value}] = form(c).Get(name)
			}
		}
	}
	if form(c).Has("preview") {
		return s.renderDrop(c, mapping)
	}
	id := transport.Param(c, "drop")
	switch err := s.sheetImporter(c).Confirm(c.UserContext(), id, mapping); domain.CodeOf(err) {
	case "", domain.Conflict: // the second of two clicks finds the drop confirmed, and gets the report too
	case domain.Invalid: // the preview names the value that must be mapped
		return s.renderDrop(c.Status(transport.Status(err)), mapping)
	default:
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "exchange", "drops", id), "")
}
