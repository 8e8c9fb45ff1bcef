package web

import (
	"errors"
	"io"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/models", s.listModels)
		r.project.Upload("/models", 2*importexport.MaxModelSize, s.addModels)
		r.project.Get("/models/:id/download", s.downloadRevision)
		r.project.Post("/models/:id/discipline", s.setDiscipline)
		r.project.Post("/models/:id/delete", s.deleteModel)
	})
}

// modelParam is the id of a model or revision. What is no number is not found.
func modelParam(c *fiber.Ctx) int64 {
	id, _ := strconv.ParseInt(c.Params("id"), 10, 64)
	return id
}

func (s *Server) listModels(c *fiber.Ctx) error { return s.renderModels(c, nil) }

func (s *Server) renderModels(c *fiber.Ctx, outcomes []views.ModelOutcome) error {
	models, err := s.store.Models(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	return render(c, views.ModelsPage(models, outcomes))
}

// addModels takes the files one by one as they arrive. One that is refused does not stop the others.
func (s *Server) addModels(c *fiber.Ctx) error {
	fields, err := parts(c)
	if err != nil {
		return err
	}
	var outcomes []views.ModelOutcome
	var discipline []byte
	for {
		part, err := fields.NextPart()
		if errors.Is(err, io.EOF) && outcomes != nil {
			return s.renderModels(c, outcomes)
		} else if errors.Is(err, io.EOF) {
			return domain.Errorf(domain.Invalid, "No file was sent. Choose one or more .ifc or .ifczip files.")
		} else if err != nil {
			return brokenModelUpload(err)
		}
		if part.FormName() == "discipline" {
			if discipline, err = io.ReadAll(io.LimitReader(part, 1024)); err != nil {
				return brokenModelUpload(err)
			}
		}
		if part.FileName() == "" {
			continue
		}
		result, err := importexport.AddModel(c.UserContext(), s.store, actor(c), project(c).ID,
			importexport.ModelFile{Name: part.FileName(), Discipline: string(discipline), Body: part})
		switch code := domain.CodeOf(err); {
		case err == nil:
			outcomes = append(outcomes, views.ModelOutcome{Message: result.Summary(), Warnings: result.Warnings})
		case code == domain.Invalid || code == domain.TooLarge:
			outcomes = append(outcomes, views.ModelOutcome{Refused: true, Message: part.FileName() + " was not added. " + transport.Message(err)})
		case errors.Is(err, io.ErrUnexpectedEOF):
			return brokenModelUpload(err)
		default:
			return err
		}
	}
}

func brokenModelUpload(err error) error {
	if domain.CodeOf(err) != domain.Internal {
		return err
	}
	return domain.Errorf(domain.Invalid, "The upload broke off. Files that arrived whole were added; send the rest again.")
}

func (s *Server) downloadRevision(c *fiber.Ctx) error {
	revision, err := s.store.Revision(c.UserContext(), actor(c), project(c).ID, modelParam(c))
	if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), revision.Content, revision.Filename)
}

func (s *Server) setDiscipline(c *fiber.Ctx) error {
	if _, err := s.store.SetDiscipline(c.UserContext(), actor(c), project(c).ID, modelParam(c), form(c).Get("discipline")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "models"), "The discipline was saved.")
}

func (s *Server) deleteModel(c *fiber.Ctx) error {
	if err := s.store.DeleteModel(c.UserContext(), actor(c), project(c).ID, modelParam(c)); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "models"), "The model was deleted.")
}
