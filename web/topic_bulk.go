package web

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/topics/bulk", s.bulkEdit)
		r.project.Post("/topics/bulk/:batch/undo", s.undoBulk)
	})
}

// selection is the list's parameters if the form says "all", and otherwise its topic numbers.
func selection(c *fiber.Ctx) (url.Values, error) {
	if form(c).Has("all") {
		return views.ListParams(query(c)), nil
	}
	if n := len(form(c)["topic"]); n == 0 || n > 1000 {
		return nil, domain.Errorf(domain.Invalid, "Select from 1 to 1000 topics, or all that match.")
	}
	return url.Values{"topic": form(c)["topic"]}, nil
}

func selectedTopics(c *fiber.Ctx) (domain.Expr, error) {
	params, err := selection(c)
	if err != nil {
		return domain.Expr{}, err
	}
	return domain.ParseTopicFilter(params, filterContext(c))
}

// bulkForm reads "set.FIELD", where nothing leaves the field alone and a space clears it.
func bulkForm(f url.Values) domain.Bulk {
	if f.Has("delete") {
		return domain.Bulk{Delete: true}
	}
	bulk := domain.Bulk{Set: map[string]string{}, Comment: f.Get("comment"), AddLabels: filled(f["add_label"]), RemoveLabels: filled(f["remove_label"])}
	bulk.Since, _ = strconv.ParseInt(f.Get("since"), 10, 64)
	for key, values := range f {
		for _, value := range values {
			if name, ok := strings.CutPrefix(key, "set."); ok && value != "" {
				bulk.Set[name] = strings.TrimSpace(value)
			}
		}
	}
	return bulk
}

func filled(values []string) (kept []string) {
	for _, value := range values {
		if value = strings.TrimSpace(value); value != "" {
			kept = append(kept, value)
		}
	}
	return kept
}

func (s *Server) bulkEdit(c *fiber.Ctx) error {
	// The ticked rows belong to one form, so its export buttons come here too.
	if format := form(c).Get("format"); format != "" {
		params, err := selection(c)
		if err != nil {
			return err
		}
		params.Set("format", format)
		return redirect(c, views.ProjectURL(project(c).ID, "export")+"?"+params.Encode(), "")
	}
	if err := project(c).Access.Require(domain.Responder, "change topics"); err != nil {
		return err
	}
	filter, err := selectedTopics(c)
	if err != nil {
		return err
	}
	bulk := bulkForm(form(c))
	result, err := s.store.BulkEdit(c.UserContext(), actor(c), project(c).ID, filter, bulk)
	if err != nil {
		return err
	}
	if result.Changed == 0 {
		result.Batch = ""
	}
	verb := "changed"
	if bulk.Delete {
		verb = "moved to the bin"
	}
	return bulkDone(c, result, verb)
}

func (s *Server) undoBulk(c *fiber.Ctx) error {
	result, err := s.store.UndoBulk(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "batch"))
	if err != nil {
		return err
	}
	result.Batch = ""
	return bulkDone(c, result, "put back")
}

// bulkDone tells how it went, and offers to undo the result's Batch if there is one.
func bulkDone(c *fiber.Ctx, result domain.BulkResult, verb string) error {
	message := views.BulkSummary(result, verb)
	if scripted(c) {
		return c.JSON(fiber.Map{"message": message, "batch": result.Batch, "skipped": len(result.Skipped)})
	}
	params := views.ListParams(query(c))
	if result.Batch != "" {
		params.Set("undo", result.Batch)
	}
	return redirect(c, listURL(c, params), message)
}

func listURL(c *fiber.Ctx, params url.Values) string {
	return strings.TrimSuffix(views.ProjectURL(project(c).ID, "topics")+"?"+params.Encode(), "?")
}
