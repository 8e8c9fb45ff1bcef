package bcfapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport/bimjson"
	"bcfhub/transport"
)

const (
	defaultPlacePage = 1000
	maxPlacePage     = 10_000
)

var (
	flavorParam       = param{name: "flavor", about: "local (metres about the building's point; the default for replies) or geojson (WGS84, without arcs)."}
	placeProjectParam = param{name: "project_id", about: "One project. Without it, all that you are in."}
	placeParams       = []param{placeProjectParam, flavorParam}
	placeListParams   = []param{
		placeProjectParam, flavorParam,
		{name: "limit", about: "How many to return: 1000 unless you choose, at most 10000. A Link header with rel=\"next\" tells of more."},
		{name: "offset", about: "How many to leave out first."},
	}
)

// placeResource is the routes of one type. That of other attribute types has none: the path names it.
type placeResource struct {
	kind   domain.PlaceType
	plural string
}

var placeResources = []placeResource{
	{domain.SitePlace, "sites"}, {domain.BuildingPlace, "buildings"}, {domain.FloorPlace, "floors"}, {domain.SpacePlace, "spaces"},
	{domain.ComponentPlace, "components"}, {domain.SystemPlace, "systems"}, {domain.ZonePlace, "zones"},
	{domain.ComponentTypePlace, "component_types"}, {domain.ContactPlace, "contacts"}, {"", "attributes/{attribute_type}"},
}

func init() {
	for _, res := range placeResources {
		register(res.routes()...)
	}
}

func (res placeResource) routes() []route {
	name := cmp.Or(string(res.kind), "Attribute")
	all, one, list := any(attributeCollection{}), any(placeAttribute{}), "/bimjson/"+res.plural
	if res.kind.Level() >= 0 {
		all, one = featureCollection{}, placeFeature{}
	}
	const filters = "Any other parameter is a filter: the id of an ancestor, such as floor_id; zone_id, system_id or component_type_id; name, category, or any property."
	routes := []route{
		{method: "GET", path: list, id: "list" + name + "s", summary: "List them", about: filters, params: placeListParams, reply: all, handle: res.list},
		{
			method: "POST", path: list, id: "create" + name, summary: "Add one", params: placeParams, body: one, reply: one, status: 201, handle: res.create,
			about: "Without project_id it joins its parent's project, or else the only one in which you may write. Without an id it gets one.",
		},
		{method: "GET", path: list + "/{id}", id: "get" + name, summary: "Get one", params: placeParams, reply: one, handle: res.get},
		{method: "PUT", path: list + "/{id}", id: "update" + name, summary: "Replace one", params: placeParams, body: one, reply: one, ifMatch: true, handle: res.update},
		{
			method: "DELETE", path: list + "/{id}", id: "delete" + name, summary: "Delete one", ifMatch: true, status: 204, handle: res.remove,
			params: []param{placeProjectParam, {name: "cascade", about: "true deletes the places in it too. Without it, they make the reply 409."}},
		},
	}
	for _, above := range placeResources[:max(0, res.kind.Level())] {
		path, in := "/bimjson/"+above.plural+"/{"+above.kind.Key()+"}/"+res.plural, "In"+string(above.kind)
		where := " in a " + strings.ToLower(string(above.kind))
		routes = append(routes,
			route{method: "GET", path: path, id: "list" + name + "s" + in, summary: "List those" + where, about: filters, params: placeListParams, reply: all, handle: res.list},
			route{method: "GET", path: path + "/{id}", id: "get" + name + in, summary: "Get one" + where, params: placeParams, reply: one, handle: res.get})
	}
	for i := range routes {
		routes[i].tag, routes[i].id = name+"s", routes[i].id+"BIMJSON"
	}
	return routes
}

// placeRequest is a request with what every /bimjson route reads from it.
type placeRequest struct {
	*request
	kind   domain.PlaceType
	flavor domain.Flavor
	domain.PlaceQuery
}

func (res placeResource) begin(r *request) (p placeRequest, err error) {
	p = placeRequest{request: r, kind: cmp.Or(res.kind, domain.ParsePlaceType(r.param("attribute_type")))}
	if p.kind == "" || res.kind == "" && p.kind.Level() >= 0 {
		return p, domain.Errorf(domain.NotFound, "%q is no attribute type. Features have routes of their own, such as /bimjson/spaces.", p.kind)
	}
	p.PlaceQuery = domain.PlaceQuery{ProjectID: r.c.Query("project_id"), Types: []domain.PlaceType{p.kind}, ID: r.param("id"), Within: map[domain.PlaceType]string{}}
	for _, level := range domain.PlaceLevels {
		if id := r.param(level.Key()); id != "" {
			above, err := r.store.Place(r.ctx, r.actor, p.ProjectID, level, id)
			if err != nil {
				return p, err
			}
			p.ProjectID, p.Within[level] = above.ProjectID, id
		}
	}
	p.flavor, err = domain.ParseFlavor(r.c.Query("flavor"))
	return p, err
}

// find is begin for a route that names one place.
func (res placeResource) find(r *request) (p placeRequest, place *domain.PlaceObject, err error) {
	if p, err = res.begin(r); err == nil {
		place, err = r.store.Place(r.ctx, r.actor, p.ProjectID, p.kind, p.ID)
	}
	return p, place, err
}

func (p placeRequest) write(place *domain.PlaceObject) json.Marshaler {
	return bimjson.Object(place, cmp.Or(p.flavor, domain.LocalFlavor))
}

func (p placeRequest) read(id string) (domain.PlaceObject, error) {
	places, _, err := bimjson.Read(transport.Body(p.c, bimjson.MaxSize), bimjson.Options{Flavor: p.flavor, Type: p.kind, ID: id})
	if err != nil || len(places) != 1 {
		return domain.PlaceObject{}, cmp.Or(err, domain.Errorf(domain.Invalid, "Send one %s here. Whole collections go to /api/v1/projects/{project_id}/bimjson.", p.kind))
	}
	return places[0], nil
}

func (p placeRequest) stillCurrent(stored *domain.PlaceObject) error {
	return p.unchanged(bimjson.Object(stored, domain.LocalFlavor), bimjson.Object(stored, domain.GeoJSONFlavor))
}

// narrow reads the page and the filters.
func (p *placeRequest) narrow(values url.Values) (err error) {
	if p.Limit, err = strconv.Atoi(p.c.Query("limit", strconv.Itoa(defaultPlacePage))); err != nil || p.Limit < 1 || p.Limit > maxPlacePage {
		return domain.Errorf(domain.Invalid, "limit must be a whole number from 1 to %d.", maxPlacePage)
	}
	if p.Offset, err = strconv.Atoi(p.c.Query("offset", "0")); err != nil || p.Offset < 0 || p.Offset > 1e9 {
		return domain.Errorf(domain.Invalid, "offset must be a whole number, 0 or more.")
	}
	above := domain.PlaceLevels[:max(0, p.kind.Level())]
	for name, given := range values {
		level := slices.IndexFunc(above, func(t domain.PlaceType) bool { return t.Key() == name })
		switch {
		case slices.ContainsFunc(placeListParams, func(known param) bool { return known.name == name }):
		case name == "id":
			p.ID = given[0]
		case level < 0:
			p.Tags = append(p.Tags, each(given, func(value string) string { return name + "=" + value })...)
		case len(given) > 1 || cmp.Or(p.Within[above[level]], given[0]) != given[0]:
			return domain.Errorf(domain.Invalid, "%s is given twice. Give it once.", name)
		default:
			p.Within[above[level]] = given[0]
		}
	}
	return nil
}

func (res placeResource) list(r *request) (any, error) {
	p, err := res.begin(r)
	if err != nil {
		return nil, err
	}
	values, err := url.ParseQuery(string(r.c.Request().URI().QueryString()))
	if err != nil {
		return nil, domain.Errorf(domain.Invalid, "The query cannot be read: %v. Percent-encode its values.", err)
	}
	if err := p.narrow(values); err != nil {
		return nil, err
	}
	page := p.Limit
	p.Limit++
	places, err := r.store.Places(r.ctx, r.actor, p.PlaceQuery)
	if len(places) > page {
		places = places[:page]
		values.Set("offset", strconv.Itoa(p.Offset+page))
		r.c.Set(fiber.HeaderLink, fmt.Sprintf(`<%s%s?%s>; rel="next"`, transport.BaseURL(r.c), r.c.Path(), values.Encode()))
	}
	return bimjson.Collection(p.kind, places, cmp.Or(p.flavor, domain.LocalFlavor)), err
}

func (res placeResource) get(r *request) (any, error) {
	p, place, err := res.find(r)
	if err != nil {
		return nil, err
	}
	for level, id := range p.Within {
		if found, err := r.store.Places(r.ctx, r.actor, p.PlaceQuery); err != nil || len(found) == 0 {
			return nil, cmp.Or(err, domain.Errorf(domain.NotFound, "The %s %q has no %s %q.", level, id, p.kind, p.ID))
		}
	}
	return p.write(place), nil
}

func (res placeResource) create(r *request) (any, error) {
	p, err := res.begin(r)
	if err != nil {
		return nil, err
	}
	draft, err := p.read(domain.NewGUID())
	if err != nil {
		return nil, err
	}
	place, err := r.store.CreatePlace(r.ctx, r.actor, p.ProjectID, draft)
	if err != nil {
		return nil, err
	}
	r.created(url.PathEscape(place.ID) + "?project_id=" + place.ProjectID)
	return p.write(place), nil
}

func (res placeResource) update(r *request) (any, error) {
	if err := transport.CheckSize(r.c, bimjson.MaxSize); err != nil {
		return nil, err
	}
	p, place, err := res.find(r)
	if err != nil {
		return nil, err
	}
	draft, err := p.read(place.ID)
	if err != nil {
		return nil, err
	} else if draft.ID != place.ID {
		return nil, domain.Errorf(domain.Invalid, "The body has the id %q, and the path %q. An id cannot change; add a new %s.", draft.ID, place.ID, p.kind)
	}
	if place, err = r.store.UpdatePlace(r.ctx, r.actor, place.ProjectID, draft, p.stillCurrent); err != nil {
		return nil, err
	}
	return p.write(place), nil
}

func (res placeResource) remove(r *request) (any, error) {
	p, place, err := res.find(r)
	if err != nil {
		return nil, err
	}
	return nil, r.store.DeletePlace(r.ctx, r.actor, place.ProjectID, p.kind, p.ID, r.c.QueryBool("cascade"), p.stillCurrent)
}
