package bcfapi

import (
	"bytes"
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/static"
	"bcfhub/views"
)

var sections = []string{"BCF 3.0", "BCF 2.1", "Foundation", "BIMJSON", "Hub"}

// leadingTags come first on the page, in this order. Others follow by path.
var leadingTags = []string{"Discovery", "Projects", "Topics", "Comments", "Viewpoints"}

func init() {
	register(route{
		method: "GET", path: "/api/docs", id: "getReference", tag: "Reference", public: true, summary: "Browse this reference",
		params: []param{{name: "section", about: strings.Join(sections, ", ") + "."}}, reply: htmlPage{}, handle: getReference,
	})
}

func getReference(r *request) (any, error) {
	section := r.c.Query("section", sections[0])
	if !slices.Contains(sections, section) {
		return nil, domain.Errorf(domain.NotFound, "The reference has these sections: %s.", strings.Join(sections, ", "))
	}
	var page bytes.Buffer
	if err := views.ReferencePage(newReference(section)).Render(views.WithFrame(r.ctx, &views.Frame{Asset: static.URL}), &page); err != nil {
		return nil, err
	}
	r.c.Set(fiber.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	return nil, send(r.c, fiber.MIMETextHTMLCharsetUTF8, page.Bytes())
}

func newReference(section string) views.Reference {
	ref, types := views.Reference{Section: section, Sections: sections}, schemas{}
	for _, tag := range leadingTags {
		ref.Groups = append(ref.Groups, views.ReferenceGroup{Name: tag})
	}
	for _, r := range sortedRoutes() {
		if r.section() != section {
			continue
		}
		i := slices.IndexFunc(ref.Groups, func(g views.ReferenceGroup) bool { return g.Name == r.tag })
		if i < 0 {
			i, ref.Groups = len(ref.Groups), append(ref.Groups, views.ReferenceGroup{Name: r.tag})
		}
		ref.Groups[i].Routes = append(ref.Groups[i].Routes, r.reference(types))
	}
	ref.Groups = slices.DeleteFunc(ref.Groups, func(g views.ReferenceGroup) bool { return g.Routes == nil })
	for _, name := range slices.Sorted(maps.Keys(types)) {
		object := types[name]
		ref.Types = append(ref.Types, views.ReferenceTable{Name: name, Fields: each(object.order, func(property string) views.ReferenceField {
			field := referenceField(property, object.Properties[property])
			field.Required = slices.Contains(object.Required, property)
			return field
		})})
	}
	return ref
}

func (r route) reference(types schemas) views.ReferenceRoute {
	parts := each(r.params, func(p param) views.ReferenceField {
		return views.ReferenceField{Name: p.name, Type: "in the query", About: p.about, Required: p.required}
	})
	if r.ifMatch {
		parts = append(parts, views.ReferenceField{Name: "If-Match", Type: "header", About: ifMatchHelp})
	}
	if r.body != nil {
		body := referenceField("Body", types.of(r.body))
		if _, ok := r.body.(formOf); ok {
			body.Type = "a URL-encoded form:"
		}
		parts = append(parts, body)
	}
	reply := views.ReferenceField{Type: "no body"}
	if r.reply != nil {
		reply = referenceField("", types.of(r.reply))
	}
	reply.Name = "Reply " + strconv.Itoa(cmp.Or(r.status, http.StatusOK))
	return views.ReferenceRoute{ID: r.id, Method: r.method, Path: r.path, Summary: r.summary, About: r.about, Public: r.public, Parts: append(parts, reply)}
}

func referenceField(name string, s *schema) views.ReferenceField {
	field := views.ReferenceField{Name: name, About: s.Description}
	for ; s.Items != nil; s = s.Items {
		field.Type += "array of "
	}
	field.Type += cmp.Or(strings.Join(s.Enum, " | "), s.Format, s.Type)
	field.Object = strings.TrimPrefix(s.Ref, schemaPrefix)
	return field
}
