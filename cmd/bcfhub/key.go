package main

import (
	"context"
	"fmt"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	addCommand("key", "Manage API keys.", &struct {
		Create keyCreateCommand `cmd:"" help:"Create an API key for a user and print it. Send it as a Bearer token."`
	}{})
}

type keyCreateCommand struct {
	Email    string `arg:"" help:"The user that the key acts as."`
	Name     string `default:"API key" help:"What history and the user's list of keys call it."`
	Project  string `placeholder:"ID" help:"Limit the key to this project."`
	ReadOnly bool   `help:"Limit the key to reading."`
	Days     uint16 `placeholder:"N" help:"Let the key expire after this many days."`
}

func (c *keyCreateCommand) Run(ctx context.Context, s *settings) error {
	key := domain.Key{Name: c.Name, ProjectID: c.Project, ReadOnly: c.ReadOnly}
	if c.Days > 0 {
		key.Expires = time.Now().AddDate(0, 0, int(c.Days))
	}
	return s.withStore(ctx, func(store *db.Store) error {
		user, err := store.UserByEmail(ctx, c.Email)
		if err != nil {
			return err
		}
		secret, err := store.CreateKey(ctx, domain.Actor{User: user}, key)
		if err == nil {
			fmt.Println(secret)
		}
		return err
	})
}
