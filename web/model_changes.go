package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const changesPerPage = 100

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/models/:id/changes", s.showChanges)
		r.project.Get("/viewer/changes/:id", s.viewerChanges)
	})
}

func comparisonQuery(c *fiber.Ctx) domain.ComparisonQuery {
	return domain.ComparisonQuery{From: c.QueryInt("from"), To: c.QueryInt("to"), Kind: domain.ChangeKind(c.Query("kind"))}
}

func (s *Server) showChanges(c *fiber.Ctx) error {
	q, paging := comparisonQuery(c), views.Paging{Page: pageNumber(c), PerPage: changesPerPage}
	q.Skip, q.Top = paging.Skip(), &paging.PerPage
	comparison, err := s.store.Compare(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), q)
	if err != nil {
		return err
	}
	paging.Total = comparison.Total
	return render(c, views.ChangesPage(comparison, q.Kind, paging))
}

// viewerChanges answers with Changes in static/src/viewer/history.ts: GlobalIds by their weightiest kind.
func (s *Server) viewerChanges(c *fiber.Ctx) error {
	q := comparisonQuery(c)
	q.Brief = true
	comparison, err := s.store.Compare(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), q)
	if err != nil {
		return err
	}
	byKind := map[domain.ChangeKind][]string{}
	for _, change := range comparison.Changes {
		byKind[change.Kinds[0]] = append(byKind[change.Kinds[0]], change.GlobalID)
	}
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	return c.JSON(byKind)
}

// modelHistory is ModelHistory in static/src/viewer/wire.ts.
type modelHistory struct {
	Model     int64           `json:"model"`
	Revisions []sceneRevision `json:"revisions"`
	Raised    int             `json:"raised,omitempty"`
	Before    int             `json:"before,omitempty"`
	Flagged   bool            `json:"flagged"`
}

type sceneRevision struct {
	Revision int64  `json:"revision"`
	Hash     string `json:"hash"`
}

func newModelHistory(m domain.Model, topic domain.TopicHistory) *modelHistory {
	if len(m.Revisions) == 1 {
		return nil
	}
	h := &modelHistory{Model: m.ID, Revisions: make([]sceneRevision, len(m.Revisions)), Raised: topic.Raised[m.ID].Number}
	for _, r := range m.Revisions {
		h.Revisions[r.Number-1] = sceneRevision{r.ID, r.PlainHash}
	}
	for _, check := range topic.Checks {
		if check.Model.ID == m.ID {
			h.Before, h.Flagged = check.Before.Number, check.Reason.Flags()
		}
	}
	return h
}
