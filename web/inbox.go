package web

import (
	"slices"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const inboxPageSize = 50

func init() {
	register(func(s *Server, r routes) {
		r.user.Get("/inbox", s.showInbox)
		r.user.Post("/inbox/mark", s.markInbox)
		r.project.Post("/topics/:number/seen", s.markTopicRead)
		r.project.Post("/topics/:number/follow", s.followTopic)
	})
	topicExtras = append(topicExtras, (*Server).offerFollowing)
}

func (s *Server) showInbox(c *fiber.Ctx) (err error) {
	page := views.Inbox{Filter: domain.InboxFilter{Unread: c.Query("show") == "unread", Bundle: c.Query("bundle"), Before: int64(c.QueryInt("before"))}}
	if page.State, err = s.store.InboxState(c.UserContext(), actor(c)); err != nil {
		return err
	}
	if page.Lines, err = s.store.Inbox(c.UserContext(), actor(c), page.Filter, inboxPageSize+1); err != nil {
		return err
	}
	if page.More = len(page.Lines) > inboxPageSize; page.More {
		page.Lines = page.Lines[:inboxPageSize]
	}
	return render(c, views.InboxPage(page))
}

func (s *Server) markInbox(c *fiber.Ctx) error {
	f := form(c)
	id, err := strconv.ParseInt(f.Get("id"), 10, 64)
	switch {
	case err != nil:
		err = domain.Errorf(domain.Invalid, "The form names no notification. Reload the page and try again.")
	case f.Get("as") == "all-read":
		err = s.store.MarkAllRead(c.UserContext(), actor(c), id)
	default:
		err = s.store.MarkRead(c.UserContext(), actor(c), id, f.Get("bundle"), f.Get("as") != "unread")
	}
	if err != nil {
		return err
	}
	return saved(c, localPath(f.Get("back")))
}

func (s *Server) markTopicRead(c *fiber.Ctx) error {
	if err := s.store.MarkTopicRead(c.UserContext(), actor(c), project(c).ID, topicRef(c)); err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}

func (s *Server) followTopic(c *fiber.Ctx) error {
	if err := s.store.Follow(c.UserContext(), actor(c), project(c).ID, topicRef(c), form(c).Get("follow") == "true"); err != nil {
		return err
	}
	return saved(c, views.ProjectURL(project(c).ID, "topics", c.Params("number")))
}

// offerFollowing leaves out a site admin who is no member, since only members are notified.
func (s *Server) offerFollowing(c *fiber.Ctx, page *views.TopicDetail) error {
	list, err := members(c)
	if err != nil || !slices.ContainsFunc(list, func(m domain.Member) bool { return m.User.ID == actor(c).User.ID }) {
		return err
	}
	following, err := s.store.Following(c.UserContext(), actor(c), project(c), page.Topic)
	page.Panels = append(page.Panels, views.TopicFollowing(page.Topic, following))
	return err
}

// unreadCount is for the header, which must show even when the database does not answer.
func unreadCount(c *fiber.Ctx) int {
	count, _ := state(c).server.store.UnreadLines(c.UserContext(), actor(c), views.MostOnBadge+1)
	return count
}
