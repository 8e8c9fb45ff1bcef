package bcfapi

import (
	"cmp"
	"net/url"

	"bcfhub/domain"
)

func init() {
	register(route{
		method: "POST", path: tokenPath, id: "getToken", tag: "OAuth2", public: true, summary: "Trade a code or a refresh token for tokens",
		about: "Send the user to " + authorizePath + " first. The client's id and secret go in HTTP Basic or in the form. A code or refresh token works once.",
		body:  formOf{tokenForm{}}, reply: tokenReply{}, handle: postToken,
	}, route{
		method: "POST", path: revokePath, id: "revokeToken", tag: "OAuth2", public: true, summary: "Sign out",
		about: "Ends the access and refresh tokens of one sign-in, given either (RFC 7009).",
		body:  formOf{revokeForm{}}, handle: postRevoke,
	})
}

type clientForm struct {
	ID     string `json:"client_id,omitempty"`
	Secret string `json:"client_secret,omitempty"`
}

type tokenForm struct {
	GrantType    string `json:"grant_type" enum:"authorization_code,refresh_token,password"`
	Code         string `json:"code,omitempty"`
	Verifier     string `json:"code_verifier,omitempty"`
	RedirectURI  string `json:"redirect_uri,omitempty"`
	RefreshToken string `json:"refresh_token,omitempty"`
	Username     string `json:"username,omitempty"`
	Password     string `json:"password,omitempty"`
	Scope        string `json:"scope,omitempty" doc:"With the password grant, read gives tokens that cannot write."`
	clientForm
}

type revokeForm struct {
	Token string `json:"token"`
	clientForm
}

type tokenReply struct {
	Access    string `json:"access_token"`
	Type      string `json:"token_type"`
	ExpiresIn int    `json:"expires_in" doc:"Seconds."`
	Refresh   string `json:"refresh_token"`
	Scope     string `json:"scope"`
}

func postToken(r *request) (any, error) {
	form, err := r.oauthForm()
	if err != nil {
		return nil, err
	}
	client, err := r.oauthClient(form)
	if err != nil {
		return nil, err
	}
	var tokens domain.Tokens
	switch grant := form.Get("grant_type"); {
	case grant == "authorization_code" && form.Get("code") != "":
		redirect := cmp.Or(form.Get("redirect_uri"), form.Get("redirect_url"))
		tokens, err = r.store.RedeemCode(r.ctx, client, form.Get("code"), redirect, form.Get("code_verifier"))
	case grant == "refresh_token" && form.Get("refresh_token") != "":
		tokens, err = r.store.Refresh(r.ctx, client, form.Get("refresh_token"))
	case grant == "password" && r.api.config.Tools.Password:
		tokens, err = passwordGrant(r, client, form)
	case grant == "password":
		return nil, refuse("unsupported_grant_type", "The password grant is off on this hub. Use authorization_code, or ask an admin to start it with --oauth-password.")
	case grant == "" || grant == "authorization_code" || grant == "refresh_token":
		return nil, refuse("invalid_request", "Send grant_type=authorization_code with code, or grant_type=refresh_token with refresh_token.")
	default:
		return nil, refuse("unsupported_grant_type", "The hub does not offer this grant_type. Use authorization_code.")
	}
	return tokenReply{tokens.Access, "bearer", int(tokens.Lifetime.Seconds()), tokens.Refresh, tokens.Scope()}, withCode("invalid_grant", err)
}

func passwordGrant(r *request, client domain.Client, form url.Values) (domain.Tokens, error) {
	user, err := r.store.Authenticate(r.ctx, form.Get("username"), form.Get("password"))
	if domain.CodeOf(err) == domain.Unauthorized {
		err = domain.Errorf(domain.Invalid, "%v", err) // here 401 would blame the client's secret
	}
	if err != nil {
		return domain.Tokens{}, err
	}
	consent := domain.Consent{ClientID: client.ID, ReadOnly: domain.ReadOnlyScope(form.Get("scope"))}
	return r.store.GrantTokens(r.ctx, domain.Actor{User: user}, consent, true)
}

func postRevoke(r *request) (any, error) {
	form, err := r.oauthForm()
	if err != nil {
		return nil, err
	}
	client, err := r.oauthClient(form)
	if err != nil {
		return nil, err
	}
	if form.Get("token") == "" {
		return nil, refuse("invalid_request", "Send the access or refresh token to end as token.")
	}
	return nil, r.store.RevokeToken(r.ctx, client, form.Get("token"))
}
