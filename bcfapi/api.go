// Package bcfapi serves everything that faces tools: the BCF API 3.0 and 2.1, the OpenCDE
// Foundation API, the OAuth2 endpoints that need no page, and the hub's own /api/v1. It never
// reads a cookie.
package bcfapi

import (
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/importexport/ifc"
	"bcfhub/transport"
)

// Config is what the API runs on.
type Config struct {
	Store *db.Store
	Tools domain.ToolPolicy
	// Limits and ModelLimits bound the BCF and IFC files that are sent in.
	Limits      bcfxml.Limits
	ModelLimits ifc.Limits
	// Version is the hub's release, for the OpenAPI document.
	Version string
}

// API is the set of routes for tools.
type API struct {
	config Config
}

// New returns the API.
func New(config Config) *API {
	return &API{config: config}
}

// prefixes are where no page lies.
var prefixes = []string{"/bcf", "/foundation", "/bimjson", "/api"}

// Mount adds the routes to app. Call it before mounting anything that answers every path.
func (a *API) Mount(app *fiber.App) {
	routes := sortedRoutes()
	methods := map[string][]string{}
	for _, r := range routes {
		methods[r.path] = append(methods[r.path], r.method)
	}
	for i, r := range routes {
		path := pathParameter.ReplaceAllString(r.path, ":$1")
		app.Add(r.method, path, a.serve(r))
		if r.method == fiber.MethodGet {
			app.Add(fiber.MethodHead, path, a.serve(r))
		}
		if i+1 == len(routes) || routes[i+1].path != r.path {
			app.All(path, otherMethods(methods[r.path]))
		}
	}
	for _, prefix := range prefixes {
		app.All(prefix, unknownRoute)
		app.All(prefix+"/*", unknownRoute)
	}
}

func (a *API) serve(rt route) fiber.Handler {
	return func(c *fiber.Ctx) error {
		allowAnyOrigin(c)
		r := &request{c: c, ctx: c.UserContext(), api: a, store: a.config.Store, log: transport.Log(c), version: rt.version}
		value, err := r.run(rt)
		r.noteCaller(err)
		if err != nil {
			return r.fail(err)
		}
		if rt.status != 0 {
			c.Status(rt.status)
		}
		if value == nil {
			return nil
		}
		return sendJSON(c, value)
	}
}

// allowAnyOrigin is safe because nothing here honours credentials that a browser adds by itself.
func allowAnyOrigin(c *fiber.Ctx) {
	c.Set(fiber.HeaderAccessControlAllowOrigin, "*")
	c.Set(fiber.HeaderAccessControlExposeHeaders, "ETag, Link, Location, Content-Disposition, Retry-After, WWW-Authenticate, X-Request-Id")
}

// otherMethods answers CORS preflights, and refuses the methods that a path does not have.
func otherMethods(methods []string) fiber.Handler {
	if slices.Contains(methods, fiber.MethodGet) {
		methods = append(slices.Clone(methods), fiber.MethodHead)
	}
	allow := strings.Join(methods, ", ") + ", OPTIONS"
	return func(c *fiber.Ctx) error {
		allowAnyOrigin(c)
		c.Set(fiber.HeaderAllow, allow)
		if c.Method() != fiber.MethodOptions {
			return sendJSON(c.Status(fiber.StatusMethodNotAllowed), errorReply{Message: c.Method() + " is not possible here. Use " + allow + "."})
		}
		c.Set(fiber.HeaderAccessControlAllowMethods, allow)
		// The wildcard does not cover Authorization, and old browsers do not know it.
		c.Set(fiber.HeaderAccessControlAllowHeaders, "Authorization, Content-Type, Accept, Content-Disposition, If-Match, If-None-Match, X-Requested-With, *")
		c.Set(fiber.HeaderAccessControlMaxAge, "7200")
		c.Status(fiber.StatusNoContent)
		return nil
	}
}

func unknownRoute(c *fiber.Ctx) error {
	allowAnyOrigin(c)
	base := transport.BaseURL(c)
	return sendJSON(c.Status(fiber.StatusNotFound), errorReply{
		Message: "There is no such route. Give your tool the address " + base + "; the routes of BCF 3.0 and 2.1 are listed at " + base + "/api/docs.",
	})
}
