package bcfapi

import (
	"cmp"
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	register(route{
		method: "POST", path: registerPath, id: "registerClient", tag: "OAuth2", public: true, summary: "Register a client",
		about: "Takes the Foundation API's fields, or those of RFC 7591.",
		body:  clientInput{}, reply: clientReply{}, status: fiber.StatusCreated, handle: postClient,
	})
}

type clientInput struct {
	Name         string   `json:"client_name"`
	Description  string   `json:"client_description,omitempty"`
	URL          string   `json:"client_url,omitempty"`
	URI          string   `json:"client_uri,omitempty"`
	RedirectURL  string   `json:"redirect_url,omitempty" doc:"https, http on a loopback address (any port will match), or the tool's own scheme."`
	RedirectURI  string   `json:"redirect_uri,omitempty"`
	RedirectURIs []string `json:"redirect_uris,omitempty"`
	AuthMethod   string   `json:"token_endpoint_auth_method,omitempty" doc:"none makes a public client, which has no secret and must use PKCE."`
}

type clientReply struct {
	ID            string   `json:"client_id"`
	Secret        string   `json:"client_secret,omitempty"`
	Issued        int64    `json:"client_id_issued_at"`
	SecretExpires int64    `json:"client_secret_expires_at" doc:"0: never."`
	Name          string   `json:"client_name"`
	RedirectURIs  []string `json:"redirect_uris"`
	AuthMethod    string   `json:"token_endpoint_auth_method"`
}

func postClient(r *request) (any, error) {
	r.c.Set(fiber.HeaderCacheControl, "no-store")
	if r.api.config.Tools.ClosedRegistration {
		return nil, &oauthError{"access_denied", domain.Errorf(domain.Forbidden, "Tools cannot register themselves on this hub. Ask an admin to enter yours at /admin/clients.")}
	}
	var in clientInput
	if err := r.decodeUpTo(maxOAuthBody, &in); err != nil {
		return nil, withCode("invalid_client_metadata", err)
	}
	uris := in.RedirectURIs
	for _, uri := range []string{in.RedirectURL, in.RedirectURI} {
		if uri != "" && !slices.Contains(uris, uri) {
			uris = append(uris, uri)
		}
	}
	client, secret, err := r.store.RegisterClient(r.ctx, domain.Client{
		Name: in.Name, Description: in.Description, URL: cmp.Or(in.URL, in.URI), RedirectURIs: uris, Public: in.AuthMethod == "none",
	})
	reply := clientReply{
		ID: client.ID, Secret: secret, Issued: client.Created.Unix(), Name: client.Name, RedirectURIs: client.RedirectURIs,
		AuthMethod: "client_secret_basic",
	}
	if client.Public || in.AuthMethod == "client_secret_post" {
		reply.AuthMethod = in.AuthMethod
	}
	return reply, withCode("invalid_client_metadata", err)
}
