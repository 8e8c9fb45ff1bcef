package web

import (
	"io"
	"mime/multipart"
	"net/url"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
)

type requestKey struct{}

// request is what the guards of a route have found out.
type request struct {
	server  *Server
	session *domain.Session
	project *domain.Project
	members []domain.Member
	form    url.Values
	parts   *multipart.Reader
	body    io.Reader
}

func state(c *fiber.Ctx) *request { return c.Locals(requestKey{}).(*request) }

// actor is the signed-in user, or nobody on a public route.
func actor(c *fiber.Ctx) domain.Actor {
	a := domain.Actor{Source: domain.SourceWeb}
	if session := state(c).session; session != nil {
		a.User, a.Session = session.User, session.ID
	}
	return a
}

// project is the project of a route in the project group.
func project(c *fiber.Ctx) *domain.Project { return state(c).project }

func (s *Server) loadProject(c *fiber.Ctx) (err error) {
	state(c).project, err = s.store.Project(c.UserContext(), actor(c), transport.Param(c, "project"))
	return err
}

// oneView spares a page that reads many things the project's look-up before each of them.
func oneView(page fiber.Handler) fiber.Handler {
	return func(c *fiber.Ctx) error {
		c.SetUserContext(db.WithProject(c.UserContext(), actor(c), project(c)))
		return page(c)
	}
}

// members are those of project, read once per request.
func members(c *fiber.Ctx) (_ []domain.Member, err error) {
	r := state(c)
	if r.members == nil {
		r.members, err = r.server.store.Members(c.UserContext(), actor(c), r.project.ID)
	}
	return r.members, err
}

// form holds the fields of a URL-encoded POST.
func form(c *fiber.Ctx) url.Values { return state(c).form }

// body reads a POST that is neither URL-encoded nor multipart, up to the route's limit.
func body(c *fiber.Ctx) io.Reader { return state(c).body }

// query holds the parameters of the URL. Malformed ones are left out.
func query(c *fiber.Ctx) url.Values {
	values, _ := url.ParseQuery(string(c.Request().URI().QueryString()))
	return values
}

// routeID is the id in one of the route's parameters. What is no number is 0, and so not found.
func routeID(c *fiber.Ctx, param string) int64 {
	id, _ := strconv.ParseInt(c.Params(param), 10, 64)
	return id
}

// pageNumber is the "page" parameter, from 1 to where its offset still fits 32 bits.
func pageNumber(c *fiber.Ctx) int { return max(1, min(c.QueryInt("page"), 1<<24)) }

// topicRef is the topic that the route's :number names. Anything but a number is taken for a GUID.
func topicRef(c *fiber.Ctx) domain.TopicRef {
	param := transport.Param(c, "number")
	if number, err := strconv.ParseInt(param, 10, 64); err == nil {
		return domain.ByNumber(number)
	}
	return domain.ByGUID(param)
}

// numbered reads the number of a topic as people write it.
func numbered(text string) (domain.TopicRef, error) {
	number, err := strconv.ParseInt(strings.Trim(text, "# "), 10, 64)
	if err != nil {
		return domain.TopicRef{}, domain.Errorf(domain.Invalid, "%.40q is not the number of a topic. Write it like #12.", text)
	}
	return domain.ByNumber(number), nil
}
