package bcfapi

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
)

// route is one row of the table from which the router, the OpenAPI document, the reference page
// and the tests are all built.
type route struct {
	method string
	path   string // with {name} for a parameter
	id     string // OpenAPI's operationId
	tag    string

	summary, about string
	params         []param // in the query
	// body and reply are sample values, whose types OpenAPI describes.
	body, reply any
	status      int // 200 if not set

	public  bool // needs no credentials
	heavy   bool // reads or writes a whole file, and so has a lower rate
	ifMatch bool // the handler honours If-Match
	version *version

	// handle returns the value to send as JSON, or nil if it has written the reply or there is none.
	handle func(*request) (any, error)
}

type param struct {
	name, about string
	required    bool
}

type (
	// binary stands for raw bytes, as a route's body or reply.
	binary struct{}
	// htmlPage stands for a page.
	htmlPage struct{}
	// listOf stands for a JSON array of item, where the item's type depends on the version.
	listOf struct{ item any }
	// formOf stands for fields sent as application/x-www-form-urlencoded.
	formOf struct{ fields any }
)

var odataParams = []param{
	{name: "$filter", about: "An OData filter, such as topic_status eq 'Open'."},
	{name: "$orderby", about: "Fields to sort by, each followed by asc or desc."},
	{name: "$top", about: "How many rows to return. Without it, all."},
	{name: "$skip", about: "How many rows to leave out first."},
}

// pageParams are what lists without OData take.
var pageParams = odataParams[2:]

var includeAuthorization = param{name: "includeAuthorization", about: "true adds what the caller may do with each entity."}

// queryHelp describes a list's default order and its OData fields.
func queryHelp(order string, fields map[string]domain.Kind) string {
	return "Sorted by " + order + " unless you choose. The fields are " + strings.Join(slices.Sorted(maps.Keys(fields)), ", ") + "."
}

func topicQueryHelp(order string) string {
	return queryHelp(order, db.TopicQueryFields()) + " A custom field is custom_ and its key."
}

var table []route

// register adds routes to the table. Call it from init.
func register(routes ...route) { table = append(table, routes...) }

// registerBCF adds routes to every version of the BCF API. Their paths are relative to /bcf/{version}.
func registerBCF(routes func(*version) []route) {
	for _, v := range versions {
		for _, r := range routes(v) {
			r.path, r.version = "/bcf/"+v.id+r.path, v
			r.id += strings.ReplaceAll(v.id, ".", "")
			register(r)
		}
	}
}

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

// sortedRoutes returns the table by path. As { sorts after letters, a fixed segment such as
// /topics/events is routed before the /topics/{topic_guid} that would swallow it.
func sortedRoutes() []route {
	return slices.SortedStableFunc(slices.Values(table), func(a, b route) int { return strings.Compare(a.path, b.path) })
}

// The paths that most routes start with.
const (
	projectPath   = "/projects/{project_id}"
	topicPath     = projectPath + "/topics/{topic_guid}"
	commentPath   = topicPath + "/comments/{comment_guid}"
	viewpointPath = topicPath + "/viewpoints/{viewpoint_guid}"
)
