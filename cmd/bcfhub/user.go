package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	addCommand("user", "Manage accounts.", &struct {
		Add      userAddCommand      `cmd:"" help:"Create an account."`
		Password userPasswordCommand `cmd:"" help:"Set a new password, and sign the user out everywhere."`
		Change   userChangeCommand   `cmd:"" help:"Deactivate an account, make it admin, turn off its two-step sign-in, and the like."`
		List     userListCommand     `cmd:"" help:"List the accounts."`
	}{})
}

type userAddCommand struct {
	Email    string       `arg:"" help:"The address to sign in with."`
	Name     string       `help:"The name that pages show."`
	Admin    bool         `help:"Make a site admin, who can do everything in every project."`
	Password passwordFlag `embed:""`
}

func (c *userAddCommand) Run(ctx context.Context, s *settings) error {
	password, err := c.Password.read(ctx)
	if err != nil {
		return err
	}
	return s.withStore(ctx, func(store *db.Store) error {
		user, err := store.CreateUser(ctx, domain.Operator(), c.Email, c.Name, password, c.Admin)
		if err == nil {
			fmt.Fprintf(os.Stderr, "Created the account %s.\n", user.Email)
		}
		return err
	})
}

type userPasswordCommand struct {
	Email    string       `arg:"" help:"The account's address."`
	Password passwordFlag `embed:""`
}

func (c *userPasswordCommand) Run(ctx context.Context, s *settings) error {
	password, err := c.Password.read(ctx)
	if err != nil {
		return err
	}
	return s.withStore(ctx, func(store *db.Store) error {
		err := store.ResetPassword(ctx, domain.Operator(), c.Email, password)
		if err == nil {
			fmt.Fprintf(os.Stderr, "Set the password of %s.\n", c.Email)
		}
		return err
	})
}

type userChangeCommand struct {
	Email string `arg:"" help:"The account's address."`
	To    string `arg:"" enum:"deactivated,reactivated,made-admin,no-longer-admin,address-confirmed,two-step-off" help:"One of: ${enum}."`
}

func (c *userChangeCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		return store.ChangeAccount(ctx, domain.Operator(), c.Email, domain.AccountChange(c.To))
	})
}

type userListCommand struct{}

func (userListCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		users, err := store.Users(ctx, domain.Operator())
		for _, user := range users {
			kind := "user"
			if user.Admin {
				kind = "admin"
			}
			fmt.Printf("%s\t%s\t%s\n", user.Email, kind, user.Name)
		}
		return err
	})
}

// passwordFlag keeps passwords out of the process list and the shell's history.
type passwordFlag struct {
	PasswordStdin bool `help:"Read the password from the first line of standard input. Required."`
}

func (f passwordFlag) read(ctx context.Context) (string, error) {
	if !f.PasswordStdin {
		return "", errors.New("add --password-stdin, and pipe the password in")
	}
	if info, err := os.Stdin.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
		fmt.Fprint(os.Stderr, "Password (shown as you type): ")
	}
	lines := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(io.LimitReader(os.Stdin, 8*domain.MaxPassword)).ReadString('\n')
		lines <- line
	}()
	select {
	case line := <-lines:
		password := strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\uFEFF")
		return password, domain.CheckPassword(password)
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
