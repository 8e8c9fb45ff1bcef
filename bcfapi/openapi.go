package bcfapi

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"bcfhub/transport"
)

func init() {
	register(route{
		method: "GET", path: "/api/openapi.json", id: "getOpenAPI", tag: "Reference", public: true,
		summary: "Get this description as OpenAPI 3", reply: map[string]any{},
		handle: func(r *request) (any, error) { return describe(transport.BaseURL(r.c), r.api.config.Version), nil },
	})
}

type object = map[string]any

const ifMatchHelp = "Optional: the ETag last read. The reply is 412 if it has changed since."

// describe builds the OpenAPI document from the route table.
func describe(baseURL, release string) object {
	types, paths := schemas{}, map[string]object{}
	for _, r := range sortedRoutes() {
		if paths[r.path] == nil {
			paths[r.path] = object{}
		}
		paths[r.path][strings.ToLower(r.method)] = r.operation(types)
	}
	return object{
		"openapi": "3.0.3",
		"info": object{
			"title": "bcfhub", "version": cmp.Or(release, "development"),
			"description": "The BCF API 3.0 and 2.1, the OpenCDE Foundation API, OAuth2, BIMJSON, and the hub's own routes.",
		},
		"servers":  []object{{"url": baseURL}},
		"security": []object{{"key": []string{}}, {"oauth2": []string{}}},
		"paths":    paths,
		"components": object{"schemas": types, "securitySchemes": object{
			"key": object{"type": "http", "scheme": "bearer"},
			"oauth2": object{"type": "oauth2", "flows": object{"authorizationCode": object{
				"authorizationUrl": baseURL + authorizePath, "tokenUrl": baseURL + tokenPath, "refreshUrl": baseURL + tokenPath,
				"scopes": object{"read": "Only read.", "write": "Read and write. This is the default."},
			}}},
		}},
	}
}

// section names the API that a route belongs to.
func (r route) section() string {
	switch {
	case r.version != nil:
		return "BCF " + r.version.id
	case strings.HasPrefix(r.path, "/bimjson/"):
		return "BIMJSON"
	case strings.HasPrefix(r.path, "/api/"):
		return "Hub"
	}
	return "Foundation"
}

func (r route) operation(types schemas) object {
	text := &schema{Type: "string"}
	params := []object{}
	for _, match := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		params = append(params, object{"name": match[1], "in": "path", "required": true, "schema": text})
	}
	for _, p := range r.params {
		params = append(params, object{"name": p.name, "in": "query", "required": p.required, "description": p.about, "schema": text})
	}
	if r.ifMatch {
		params = append(params, object{"name": "If-Match", "in": "header", "schema": text, "description": ifMatchHelp})
	}
	status := cmp.Or(r.status, http.StatusOK)
	success := object{"description": http.StatusText(status)}
	if r.reply != nil {
		success["content"] = content(types, r.reply)
	}
	op := object{
		"operationId": r.id, "tags": []string{r.section() + ": " + r.tag}, "summary": r.summary, "parameters": params,
		"responses": object{
			strconv.Itoa(status): success,
			"default":            object{"description": "An error, with its cause and cure.", "content": content(types, errorReply{})},
		},
	}
	if r.about != "" {
		op["description"] = r.about
	}
	if r.body != nil {
		op["requestBody"] = object{"required": true, "content": content(types, r.body)}
	}
	if r.public {
		op["security"] = []object{}
	}
	return op
}

func content(types schemas, sample any) object {
	return object{mediaType(sample): object{"schema": types.of(sample)}}
}

func mediaType(sample any) string {
	switch sample.(type) {
	case binary:
		return "application/octet-stream"
	case htmlPage:
		return "text/html"
	case formOf:
		return "application/x-www-form-urlencoded"
	}
	return "application/json"
}
