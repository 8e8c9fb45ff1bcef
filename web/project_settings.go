package web

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/settings", func(c *fiber.Ctx) error { return render(c, views.ProjectSettingsPage(project(c))) })
		r.project.Post("/settings", s.renameProject)
		r.project.Get("/settings/workflow", s.workflowPage)
		r.project.Post("/settings/workflow", s.saveWorkflow)
		r.project.Get("/settings/lists", s.listsPage)
		r.project.Post("/settings/lists/:field", s.saveList)
		r.project.Get("/settings/fields", s.customFieldsPage)
		r.project.Post("/settings/fields", s.addCustomField)
		r.project.Post("/settings/fields/:key", s.saveCustomField)
		r.project.Post("/settings/fields/:key/delete", s.removeCustomField)
	})
}

func (s *Server) renameProject(c *fiber.Ctx) error {
	p, err := s.store.RenameProject(c.UserContext(), actor(c), project(c).ID, form(c).Get("name"), nil)
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(p.ID, "settings"), "The name was saved.")
}

// usage counts the project's topics by the values of each field.
func (s *Server) usage(c *fiber.Ctx, fields ...string) (usage views.Usage, err error) {
	usage = views.Usage{}
	for _, field := range fields {
		if usage[field], err = s.store.TopicCounts(c.UserContext(), actor(c), project(c).ID, domain.Expr{}, field); err != nil {
			return nil, err
		}
	}
	return usage, nil
}

func (s *Server) workflowPage(c *fiber.Ctx) error {
	usage, err := s.usage(c, "state")
	if err != nil {
		return err
	}
	return render(c, views.WorkflowPage(project(c), usage))
}

func (s *Server) listsPage(c *fiber.Ctx) error {
	usage, err := s.usage(c, domain.ListFields...)
	if err != nil {
		return err
	}
	return render(c, views.ListsPage(project(c), usage))
}

func (s *Server) customFieldsPage(c *fiber.Ctx) error {
	var choices []string
	for _, f := range project(c).Settings.Custom {
		if f.Kind == domain.CustomChoice {
			choices = append(choices, domain.CustomPrefix+f.Key)
		}
	}
	usage, err := s.usage(c, choices...)
	if err != nil {
		return err
	}
	return render(c, views.CustomFieldsPage(project(c), usage))
}

// reform changes the settings and goes back to their page.
func (s *Server) reform(c *fiber.Ctx, page string, change func(*domain.Project) (domain.Reform, error)) error {
	carried, err := s.store.ReformProject(c.UserContext(), actor(c), project(c).ID, change)
	if err != nil {
		return err
	}
	flash := "Saved."
	if carried > 0 {
		flash += " Topics that changed with it: " + strconv.Itoa(carried) + "."
	}
	return redirect(c, views.ProjectURL(project(c).ID, "settings", page), flash)
}

// formRows reads a table of inputs, given a function that reads one row's cells. The pressed button
// may ask to move a row ("up.2", "down.2") or to remove it ("remove.2"), which blanks its name.
func formRows[T any](c *fiber.Ctx, read func(cell func(string) string) T) []T {
	action, index, _ := strings.Cut(form(c).Get("row"), ".")
	pressed, err := strconv.Atoi(index)
	rows := make([]T, len(form(c)["was"]))
	for i := range rows {
		rows[i] = read(func(name string) string {
			if cells := form(c)[name]; i < len(cells) && (name != "name" || action != "remove" || i != pressed) {
				return cells[i]
			}
			return ""
		})
	}
	if action == "up" {
		pressed--
	}
	if err == nil && action != "remove" && pressed >= 0 && pressed+1 < len(rows) {
		slices.Reverse(rows[pressed : pressed+2])
	}
	return rows
}

func listEntries(c *fiber.Ctx) []domain.ListEntry {
	return formRows(c, func(cell func(string) string) domain.ListEntry {
		return domain.ListEntry{Was: cell("was"), Name: cell("name"), Color: cell("color")}
	})
}

func (s *Server) saveWorkflow(c *fiber.Ctx) error {
	entries := formRows(c, func(cell func(string) string) domain.StateEntry {
		return domain.StateEntry{Was: cell("was"), State: domain.State{
			Name: cell("name"), Category: domain.Category(cell("category")), Status: cell("status"), Role: domain.Role(cell("role")),
		}}
	})
	return s.reform(c, "workflow", func(p *domain.Project) (domain.Reform, error) { return p.SetWorkflow(entries, form(c).Has("strict")) })
}

func (s *Server) saveList(c *fiber.Ctx) error {
	return s.reform(c, "lists", func(p *domain.Project) (domain.Reform, error) {
		return p.SetList(transport.Param(c, "field"), listEntries(c), form(c).Has("strict"))
	})
}

func (s *Server) addCustomField(c *fiber.Ctx) error {
	return s.reform(c, "fields", func(p *domain.Project) (domain.Reform, error) {
		_, err := p.AddCustomField(form(c).Get("label"), domain.CustomKind(form(c).Get("kind")))
		return domain.Reform{}, err
	})
}

func (s *Server) saveCustomField(c *fiber.Ctx) error {
	return s.reform(c, "fields", func(p *domain.Project) (domain.Reform, error) {
		return p.SetCustomField(transport.Param(c, "key"), form(c).Get("label"), listEntries(c))
	})
}

func (s *Server) removeCustomField(c *fiber.Ctx) error {
	return s.reform(c, "fields", func(p *domain.Project) (domain.Reform, error) { return p.RemoveCustomField(transport.Param(c, "key")) })
}
