package web

import (
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

// maxForm is the most bytes that a POST may have, unless its route is an Upload.
const maxForm = transport.MaxPlainBody

const contentSecurityPolicy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob: data:; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

var registered []func(*Server, routes)

// register is called from the init of each file that has routes.
func register(add func(*Server, routes)) { registered = append(registered, add) }

// routes are the groups that a route can join, by who may reach it.
type routes struct {
	public group
	// user needs a signed-in user, and admin a site admin.
	user, admin group
	// project lies under /projects/:project and needs a user who may see that project. What they
	// may do there is for the Store to say.
	project group
}

func newRoutes(s *Server, app *fiber.App) routes {
	with := func(prefix string, guards ...fiber.Handler) group {
		return group{server: s, app: app, prefix: prefix, guards: guards}
	}
	return routes{
		public:  with(""),
		user:    with("", requireUser),
		admin:   with("", requireUser, requireAdmin),
		project: with("/projects/:project", requireUser, s.loadProject),
	}
}

type group struct {
	server *Server
	app    *fiber.App
	prefix string
	guards []fiber.Handler
}

// Heavy is the group for a route that reads or writes a whole file, and so has a lower rate.
func (g group) Heavy() group {
	g.guards = append(slices.Clone(g.guards), func(c *fiber.Ctx) error { return transport.AdmitFile(c, actor(c).User) })
	return g
}

// Get adds a route that changes nothing.
func (g group) Get(path string, handler fiber.Handler) {
	g.app.Get(g.prefix+path, g.wrap(0, handler))
}

// Post adds a route that is guarded against cross-site requests. It reads its body with form or body.
func (g group) Post(path string, handler fiber.Handler) { g.Upload(path, maxForm, handler) }

// Upload is Post with another limit on the body, which the handler reads with openUpload or body.
func (g group) Upload(path string, limit int64, handler fiber.Handler) {
	g.app.Post(g.prefix+path, g.wrap(limit, handler))
}

func (g group) wrap(bodyLimit int64, handler fiber.Handler) fiber.Handler {
	serve := func(c *fiber.Ctx) error {
		if err := g.server.loadSession(c); err != nil {
			return err
		}
		for _, guard := range g.guards {
			if err := guard(c); err != nil {
				return err
			}
		}
		if bodyLimit > 0 {
			if err := acceptPost(c, bodyLimit, len(g.guards) > 0); err != nil {
				return err
			}
		}
		return handler(c)
	}
	return func(c *fiber.Ctx) error {
		c.Locals(requestKey{}, &request{server: g.server})
		c.Set(fiber.HeaderContentSecurityPolicy, contentSecurityPolicy)
		c.Set(fiber.HeaderXContentTypeOptions, "nosniff")
		c.Set(fiber.HeaderReferrerPolicy, "same-origin")
		if err := serve(c); err != nil {
			return fail(c, err)
		}
		return nil
	}
}

func requireUser(c *fiber.Ctx) error {
	if state(c).session == nil {
		return errSignIn
	}
	return nil
}

func requireAdmin(c *fiber.Ctx) error {
	if !actor(c).User.Admin {
		return domain.Errorf(domain.Forbidden, "This page is for the hub's admins.")
	}
	return nil
}
