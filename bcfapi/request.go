package bcfapi

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/gofiber/fiber/v2"

	"bcfhub/bcfapi/odata"
	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
)

// The limits on what a client may send.
const (
	maxJSON      = transport.MaxPlainBody
	maxViewpoint = 64 << 20 // it carries pictures in base64
	maxUpload    = 1 << 30
	// maxValues bounds memory: decoded, an empty object is many times the size of its text.
	maxValues  = 1_000_000
	maxBitmaps = 100
)

// request is what a handler works with.
type request struct {
	c       *fiber.Ctx
	ctx     context.Context
	api     *API
	store   *db.Store
	log     *slog.Logger
	version *version // of a BCF route

	actor     domain.Actor // unless the route is public
	projectID string       // if the path has one
	project   *domain.Project
}

func (r *request) run(rt route) (value any, err error) {
	if rt.body == nil { // the others name their limit as they read
		if err := transport.CheckSize(r.c, transport.MaxPlainBody); err != nil {
			return nil, err
		}
	}
	if !rt.public {
		if r.actor, err = r.authenticate(); err != nil {
			return nil, err
		}
	}
	if rt.heavy {
		if err := transport.AdmitFile(r.c, r.actor.User); err != nil {
			return nil, err
		}
	}
	if strings.Contains(rt.path, "{project_id}") {
		if r.project, err = r.store.Project(r.ctx, r.actor, r.param("project_id")); err != nil {
			return nil, err
		}
		r.projectID = r.project.ID
		if rt.method == fiber.MethodGet && !rt.heavy {
			r.ctx = db.WithProject(r.ctx, r.actor, r.project)
		}
	}
	return rt.handle(r)
}

// param returns a parameter of the path.
func (r *request) param(name string) string { return transport.Param(r.c, name) }

func (r *request) topicRef() domain.TopicRef { return domain.ByGUID(r.param("topic_guid")) }

func (r *request) wantsAuthorization() bool {
	return strings.EqualFold(r.c.Query("includeAuthorization"), "true")
}

// queryValues keeps repeated parameters.
func (r *request) queryValues() url.Values {
	values := url.Values{}
	for name, value := range r.c.Context().QueryArgs().All() {
		values.Add(string(name), string(value))
	}
	return values
}

func (r *request) odataOptions() odata.Options {
	return odata.Options{Filter: r.c.Query("$filter"), OrderBy: r.c.Query("$orderby"), Top: r.c.Query("$top"), Skip: r.c.Query("$skip")}
}

// topicQuery reads the OData options of every route that selects topics.
func (r *request) topicQuery() (domain.Query, error) {
	return odata.ParseTopics(r.odataOptions(), db.TopicQueryFields(), r.project)
}

// sortedQuery reads the OData options, with fields as the names that they may use, for a list that
// the standard sorts by the field unless the client chooses.
func (r *request) sortedQuery(field string, fields map[string]domain.Kind) (domain.Query, error) {
	q, err := odata.Parse(r.odataOptions(), fields)
	if len(q.Order) == 0 {
		q.Order = []domain.Order{{Field: field}}
	}
	return q, err
}

// page reads $top and $skip alone.
func (r *request) page() (domain.Query, error) {
	return odata.Parse(odata.Options{Top: r.c.Query("$top"), Skip: r.c.Query("$skip")}, nil)
}

// paged applies $top and $skip to a list for which the standard defines no query. A client that
// pages every list until one comes short would otherwise never stop.
func paged[T any](r *request, list []T) (any, error) {
	q, err := r.page()
	list = list[min(q.Skip, len(list)):]
	if q.Top != nil {
		list = list[:min(*q.Top, len(list))]
	}
	return orEmpty(list), err
}

// decode reads the body as JSON, whatever its Content-Type says. Unknown properties are ignored.
func (r *request) decode(into any) error { return r.decodeUpTo(maxJSON, into) }

func (r *request) decodeUpTo(limit int64, into any) error {
	body, err := transport.ReadBody(r.c, limit)
	if err != nil {
		return err
	}
	return decodeJSON(body, into)
}

// embeddedName matches the Go names of embedded structs in the path of a decoding error.
var embeddedName = regexp.MustCompile(`\b(\w+(Fields|Pose|Place)|\w+(21|30))\.`)

func decodeJSON(body []byte, into any) error {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	switch {
	case len(body) == 0 || string(body) == "null":
		return domain.Errorf(domain.Invalid, "The request has no body. Send JSON, as /api/docs describes.")
	case !utf8.Valid(body):
		return domain.Errorf(domain.Invalid, "The body is not UTF-8. Send uncompressed JSON in UTF-8.")
	case bytes.Count(body, []byte(",")) > maxValues:
		return domain.Errorf(domain.TooLarge, "The body holds more than %d values. Send fewer.", maxValues)
	}
	err := json.Unmarshal(body, into)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return domain.Errorf(domain.Invalid, "The body is not JSON: %v, at byte %d.", e, e.Offset)
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		place := "The body"
		if e.Field != "" {
			place = embeddedName.ReplaceAllString(e.Field, "")
		}
		return domain.Errorf(domain.Invalid, "%s must be of type %s, not %.40s.", place, jsonType(e.Type), e.Value)
	}
	return err
}

func jsonType(t reflect.Type) string {
	if name := (schemas{}).ofType(t).Type; name != "" {
		return name
	}
	return "object"
}
