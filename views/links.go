package views

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// ProjectURL is the path of a page in a project. Each part is escaped as one segment.
func ProjectURL(projectID string, parts ...string) string {
	path := append(append(make([]byte, 0, 128), "/projects/"...), url.PathEscape(projectID)...)
	for _, part := range parts {
		path = append(append(path, '/'), url.PathEscape(part)...)
	}
	return string(path)
}

// TopicURL is the path of a topic's page, or of something under it.
func TopicURL(t *domain.Topic, parts ...string) string {
	return ProjectURL(t.ProjectID, append([]string{"topics", strconv.FormatInt(t.Number, 10)}, parts...)...)
}

// here is ProjectURL in the project of the page.
func here(ctx context.Context, parts ...string) string {
	return ProjectURL(frame(ctx).Project.ID, parts...)
}

// withParams appends params to path, with the pairs of name and value in set replacing theirs.
// An empty value in set removes the parameter.
func withParams(path string, params url.Values, set ...string) string {
	changed := url.Values{}
	maps.Copy(changed, params)
	for pair := range slices.Chunk(set, 2) {
		if changed.Set(pair[0], pair[1]); pair[1] == "" {
			changed.Del(pair[0])
		}
	}
	if len(changed) == 0 {
		return path
	}
	return path + "?" + changed.Encode()
}

// posting makes a form post without a page load, where there is script.
func posting(action string) templ.Attributes {
	return templ.Attributes{"method": "post", "action": action, "hx-post": action, "hx-swap": "none"}
}

// replacing makes a link swap in the main part of another page, keeping the loaded models.
var replacing = templ.Attributes{
	"hx-boost": "true", "hx-target": "#main", "hx-select": "#main", "hx-swap": "outerHTML show:none", "hx-sync": "#main:replace",
}

// morphing makes a link or form bring the page up to date in place, keeping focus and open menus.
var morphing = templ.Attributes{
	"hx-target": "#main", "hx-select": "#main", "hx-swap": "morph show:none", "hx-push-url": "true", "hx-sync": "#main:replace",
}
