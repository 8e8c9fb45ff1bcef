// Command oauthtool signs in to a hub as a desktop BCF tool does, with golang.org/x/oauth2. It
// prints the address to open in a browser, and then what it could do. The browser tests run it.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"golang.org/x/oauth2"
)

func main() {
	hub, ctx := os.Args[1], context.Background()
	auth := fields(http.Get(hub + "/foundation/1.1/auth"))
	client := fields(http.Post(auth["oauth2_dynamic_client_reg_url"].(string), "application/json",
		strings.NewReader(`{"client_name":"Clash checker","redirect_url":"http://127.0.0.1/back"}`)))

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	answers := make(chan url.Values, 1)
	http.HandleFunc("/back", func(w http.ResponseWriter, r *http.Request) {
		answers <- r.URL.Query()
		// Tools send the browser on to a page of their own, on another origin.
		http.Redirect(w, r, fmt.Sprintf("http://localhost:%d/done", listener.Addr().(*net.TCPAddr).Port), http.StatusFound)
	})
	http.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, "Signed in.") })

	config := oauth2.Config{
		ClientID: client["client_id"].(string), ClientSecret: client["client_secret"].(string),
		Endpoint:    oauth2.Endpoint{AuthURL: auth["oauth2_auth_url"].(string), TokenURL: auth["oauth2_token_url"].(string)},
		RedirectURL: "http://" + listener.Addr().String() + "/back",
	}
	const state = "a state & more"
	verifier := oauth2.GenerateVerifier()
	fmt.Println(config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier)))
	go func() {
		answer := <-answers
		if answer.Get("state") != state {
			log.Fatalf("the state came back as %q", answer.Get("state"))
		}
		first, err := config.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(verifier))
		must(err)
		first.Expiry = time.Now().Add(-time.Hour)
		source := config.TokenSource(ctx, first)
		user := fields(oauth2.NewClient(ctx, source).Get(hub + "/bcf/3.0/current-user"))
		second, err := source.Token()
		must(err)
		must(json.NewEncoder(os.Stdout).Encode(map[string]any{
			"user": user["id"], "token": second.AccessToken, "rotated": second.RefreshToken != first.RefreshToken,
		}))
	}()
	must(http.Serve(listener, nil))
}

func fields(response *http.Response, err error) (body map[string]any) {
	must(err)
	must(json.NewDecoder(response.Body).Decode(&body))
	must(response.Body.Close())
	return body
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
