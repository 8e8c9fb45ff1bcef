package bcfapi

import (
	"strings"

	"bcfhub/transport"
)

var foundationVersions = []string{"1.1", "1.0"}

func init() {
	register(route{
		method: "GET", path: "/foundation/versions", id: "listVersions", tag: "Discovery", public: true,
		summary: "List the APIs and their versions", reply: versionList{},
		handle: func(r *request) (any, error) { return listVersions(r, foundationVersions), nil },
	}, route{
		method: "GET", path: "/bcf/versions", id: "listBCFVersions", tag: "Discovery", public: true,
		summary: "List the versions of the BCF API", reply: versionList{},
		// A 2.1 client reads no api_id, and would take Foundation 1.0 for BCF 1.0.
		handle: func(r *request) (any, error) { return listVersions(r, nil), nil },
	})
	registerBCF(func(*version) []route { return signInRoutes() })
	for _, id := range foundationVersions {
		for _, r := range signInRoutes() {
			r.path, r.id = "/foundation/"+id+r.path, r.id+strings.ReplaceAll(id, ".", "")
			register(r)
		}
	}
}

func signInRoutes() []route {
	return []route{
		{method: "GET", path: "/auth", id: "getAuth", tag: "Discovery", public: true, summary: "Learn how to sign in", reply: authReply{}, handle: getAuth},
		{method: "GET", path: "/current-user", id: "getCurrentUser", tag: "Discovery", summary: "Get the signed-in user", reply: userReply{}, handle: getCurrentUser},
	}
}

type versionList struct {
	Versions []apiVersion `json:"versions"`
}

type apiVersion struct {
	API      string `json:"api_id"`
	ID       string `json:"version_id"`
	Detailed string `json:"detailed_version"`
	BaseURL  string `json:"api_base_url"`
}

func listVersions(r *request, foundation []string) versionList {
	var list versionList
	add := func(api, repository, id string) {
		list.Versions = append(list.Versions, apiVersion{
			API: api, ID: id, BaseURL: transport.BaseURL(r.c) + "/" + api + "/" + id,
			Detailed: "https://github.com/buildingSMART/" + repository + "/tree/release_" + strings.ReplaceAll(id, ".", "_"),
		})
	}
	for _, v := range versions {
		add("bcf", "BCF-API", v.id)
	}
	for _, id := range foundation {
		add("foundation", "foundation-API", id)
	}
	return list
}

type authReply struct {
	AuthURL     string   `json:"oauth2_auth_url"`
	TokenURL    string   `json:"oauth2_token_url"`
	RegisterURL string   `json:"oauth2_dynamic_client_reg_url,omitempty"`
	Basic       bool     `json:"http_basic_supported"`
	Flows       []string `json:"supported_oauth2_flows"`
}

func getAuth(r *request) (any, error) {
	base, policy := transport.BaseURL(r.c), r.api.config.Tools
	return authReply{
		AuthURL: base + authorizePath, TokenURL: base + tokenPath, RegisterURL: r.registerURL(), Basic: policy.Basic,
		Flows: allowed(
			action{"authorization_code_grant", true},
			action{"implicit_grant", policy.Implicit},
			action{"resource_owner_password_credentials_grant", policy.Password},
		),
	}, nil
}

type userReply struct {
	ID   string `json:"id" doc:"The e-mail address, as topics name people."`
	Name string `json:"name"`
}

func getCurrentUser(r *request) (any, error) {
	return userReply{r.actor.User.Email, r.actor.User.DisplayName()}, nil
}
