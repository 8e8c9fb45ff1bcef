package web

import (
	"maps"
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/repeats", s.showRepeats)
		r.project.Post("/repeats", s.answerRepeats)
		r.project.Get("/repeats/dismissed", s.showDismissed)
		r.project.Post("/repeats/dismissed", s.recallRepeats)
		r.project.Get("/repeats/merged", s.showMerged)
		r.project.Post("/repeats/merged", s.undoMerges)
		r.project.Post("/topics/:number/merge", s.mergeTopic)
	})
	topicExtras = append(topicExtras, (*Server).showKin)
}

func repeatsPaging(c *fiber.Ctx) views.Paging {
	return views.Paging{Page: pageNumber(c), PerPage: 25}
}

func (s *Server) showRepeats(c *fiber.Ctx) error {
	paging := repeatsPaging(c)
	page, all, err := s.store.Repeats(c.UserContext(), actor(c), project(c).ID, db.RepeatQuery{Skip: paging.Skip(), Top: paging.PerPage})
	if err != nil {
		return err
	}
	paging.Total = len(all)
	return render(c, views.RepeatsPage(page, all, paging))
}

func (s *Server) showDismissed(c *fiber.Ctx) (err error) {
	paging := repeatsPaging(c)
	var topics []*domain.Topic
	if topics, paging.Total, err = s.store.DismissedRepeats(c.UserContext(), actor(c), project(c).ID, paging.Skip(), paging.PerPage); err != nil {
		return err
	}
	return render(c, views.DismissedPage(topics, paging))
}

func (s *Server) showMerged(c *fiber.Ctx) (err error) {
	paging := repeatsPaging(c)
	var merged []domain.MergedTopic
	if merged, paging.Total, err = s.store.MergedTopics(c.UserContext(), actor(c), project(c).ID, nil, paging.Skip(), paging.PerPage); err != nil {
		return err
	}
	return render(c, views.MergedPage(merged, paging))
}

func (s *Server) showKin(c *fiber.Ctx, page *views.TopicDetail) error {
	kin, err := s.store.TopicKin(c.UserContext(), actor(c), project(c), page.Topic)
	if err != nil {
		return err
	}
	page.Alerts = append(page.Alerts, views.TopicRepeats(page.Topic, kin))
	page.Panels = slices.Insert(page.Panels, 0, views.TopicKin(kin))
	if len(page.Related) == len(page.Topic.Related) {
		return nil
	}
	// A relation to a topic that has been merged since shows the one that holds it.
	kept, err := s.store.MergedInto(c.UserContext(), actor(c), project(c).ID, page.Topic.Related)
	if err != nil || len(kept) == 0 {
		return err
	}
	guids := slices.AppendSeq(slices.DeleteFunc(slices.Clone(page.Topic.Related), func(guid string) bool { return kept[guid] != "" }), maps.Values(kept))
	slices.Sort(guids)
	page.Topic.Related = slices.DeleteFunc(slices.Compact(guids), func(guid string) bool { return guid == page.Topic.GUID })
	page.Related, err = s.store.Topics(c.UserContext(), actor(c), project(c).ID, domain.Query{Filter: domain.In("guid", page.Topic.Related...)})
	return err
}

func numberedTopics(texts []string) (refs []domain.TopicRef, err error) {
	refs = make([]domain.TopicRef, len(texts))
	for i, text := range texts {
		if refs[i], err = numbered(text); err != nil {
			return nil, err
		}
	}
	return refs, nil
}

// answerRepeats takes the fields topic and earlier, once for each offer.
func (s *Server) answerRepeats(c *fiber.Ctx) error {
	ctx, id, f := c.UserContext(), project(c).ID, form(c)
	later, err := numberedTopics(f["topic"])
	if err != nil {
		return err
	}
	earlier, err := numberedTopics(f["earlier"])
	if err != nil {
		return err
	}
	if len(earlier) != len(later) {
		return domain.Errorf(domain.Invalid, "Each topic needs its earlier one. Reload the page and try again.")
	}
	pairs := make([]domain.RepeatPair, len(later))
	for i := range later {
		pairs[i] = domain.RepeatPair{Topic: later[i], Earlier: earlier[i]}
	}
	switch answer := f.Get("answer"); answer {
	case "merge", "reopen":
		merged, err := s.store.MergeTopics(ctx, actor(c), id, pairs, answer == "reopen")
		if err != nil {
			return err
		}
		if f.Has("leave") {
			return redirect(c, views.TopicURL(merged[0].Into), views.MergeSummary(merged))
		}
	case "link":
		err = s.store.LinkRepeats(ctx, actor(c), id, pairs)
	case "dismiss":
		err = s.store.DismissRepeats(ctx, actor(c), id, later, true)
	default:
		err = domain.Errorf(domain.Invalid, "Choose an answer: merge, reopen, link or dismiss.")
	}
	if err != nil {
		return err
	}
	return saved(c, localPath(f.Get("next")))
}

func (s *Server) mergeTopic(c *fiber.Ctx) error {
	into, err := numbered(form(c).Get("other"))
	if err != nil {
		return err
	}
	merged, err := s.store.MergeTopics(c.UserContext(), actor(c), project(c).ID, []domain.RepeatPair{{Topic: topicRef(c), Earlier: into}}, false)
	if err != nil {
		return err
	}
	return redirect(c, views.TopicURL(merged[0].Into), views.MergeSummary(merged))
}

func (s *Server) recallRepeats(c *fiber.Ctx) error {
	refs, err := numberedTopics(form(c)["topic"])
	if err != nil {
		return err
	}
	if err := s.store.DismissRepeats(c.UserContext(), actor(c), project(c).ID, refs, false); err != nil {
		return err
	}
	return saved(c, views.ProjectURL(project(c).ID, "repeats", "dismissed"))
}

func (s *Server) undoMerges(c *fiber.Ctx) error {
	refs, err := numberedTopics(form(c)["topic"])
	if err != nil {
		return err
	}
	if form(c).Has("batch") {
		_, err = s.store.UndoMergeBatch(c.UserContext(), actor(c), project(c).ID, form(c).Get("batch"))
	} else {
		_, err = s.store.UndoMerges(c.UserContext(), actor(c), project(c).ID, refs)
	}
	if err != nil {
		return err
	}
	return saved(c, localPath(form(c).Get("next")))
}
