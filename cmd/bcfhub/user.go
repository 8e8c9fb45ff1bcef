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
	addCommand("user", "Manage accounts.", &userCommands{
		Deactivate:     userChangeCommand{change: domain.Deactivate, done: "Deactivated %s."},
		Reactivate:     userChangeCommand{change: domain.Reactivate, done: "Reactivated %s."},
		GrantAdmin:     userChangeCommand{change: domain.MakeAdmin, done: "%s is now a site admin."},
		RevokeAdmin:    userChangeCommand{change: domain.UnmakeAdmin, done: "%s is no longer a site admin."},
		ConfirmAddress: userChangeCommand{change: domain.VouchAddress, done: "Confirmed the address %s."},
		DisableTwoStep: userChangeCommand{change: domain.EndTwoStep, done: "Turned off two-step sign-in for %s."},
		UnlinkSSO:      userChangeCommand{change: domain.UnlinkSignOn, done: "Unlinked %s from single sign-on."},
	})
}

type userCommands struct {
	Create         userCreateCommand   `cmd:"" help:"Create an account."`
	List           userListCommand     `cmd:"" help:"List the accounts: address, admin or user, active or deactivated, name."`
	Password       userPasswordCommand `cmd:"" help:"Set a new password, and sign the user out everywhere."`
	Deactivate     userChangeCommand   `cmd:"" help:"Lock an account, and end its sessions, keys and tokens."`
	Reactivate     userChangeCommand   `cmd:"" help:"Let a deactivated account sign in again."`
	GrantAdmin     userChangeCommand   `cmd:"" help:"Make a user a site admin."`
	RevokeAdmin    userChangeCommand   `cmd:"" help:"Make a site admin an ordinary user."`
	ConfirmAddress userChangeCommand   `cmd:"" help:"Vouch that an account's address is its user's."`
	DisableTwoStep userChangeCommand   `cmd:"" help:"Turn off two-step sign-in, as after a lost phone."`
	UnlinkSSO      userChangeCommand   `cmd:"" name:"unlink-sso" help:"Forget who the user is at the single sign-on provider, and end their sessions, keys and tokens."`
}

type userCreateCommand struct {
	Email    string       `arg:"" help:"The address to sign in with."`
	Name     string       `help:"The name that pages show."`
	Admin    bool         `help:"Make a site admin, who can do everything in every project."`
	Password passwordFlag `embed:""`
}

func (c *userCreateCommand) Run(ctx context.Context, s *settings) error {
	password, err := c.Password.read(ctx)
	if err != nil {
		return err
	}
	return s.withStoreOrNew(ctx, func(store *db.Store) error {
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

	change domain.AccountChange
	done   string // a format for the address
}

func (c *userChangeCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		err := store.ChangeAccount(ctx, domain.Operator(), c.Email, c.change)
		if err == nil {
			fmt.Fprintf(os.Stderr, c.done+"\n", c.Email)
		}
		return err
	})
}

type userListCommand struct{}

func (userListCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		users, err := store.Users(ctx, domain.Operator())
		for _, user := range users {
			kind, standing := "user", "active"
			if user.Admin {
				kind = "admin"
			}
			if user.Deactivated {
				standing = "deactivated"
			}
			fmt.Printf("%s\t%s\t%s\t%s\n", user.Email, kind, standing, user.Name)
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
