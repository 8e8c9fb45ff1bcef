package main

import (
	"io"
	"log/slog"
	"net/url"
	"os"
	"strings"

	"github.com/alecthomas/kong"

	"bcfhub/db"
)

func (s *settings) logHandler(to io.Writer, secrets []string) slog.Handler {
	var level slog.Level
	_ = level.UnmarshalText([]byte(s.LogLevel)) // kong has checked it
	options := &slog.HandlerOptions{Level: level, ReplaceAttr: redactor(secrets)}
	if s.LogFormat == "json" {
		return slog.NewJSONHandler(to, options)
	}
	return slog.NewTextHandler(to, options)
}

// secretsOf finds the secrets among the settings by their names, so that a new one is covered.
func secretsOf(parsed *kong.Context) []string {
	secrets := []string{os.Getenv("PGPASSWORD")}
	for _, flag := range parsed.Flags() {
		value, _ := parsed.FlagValue(flag).(string)
		if strings.Contains(flag.Name, "secret") || strings.Contains(flag.Name, "token") {
			secrets = append(secrets, value)
		} else if u, err := url.Parse(value); err == nil {
			password, _ := u.User.Password()
			secrets = append(secrets, password, u.Query().Get("password"))
		}
	}
	return secrets
}

// redactor is the second line of defence. The hub logs no header, query or body; but an error can
// quote another server's reply, and a tool can put its key into a path.
func redactor(secrets []string) func([]string, slog.Attr) slog.Attr {
	const hidden = "[hidden]"
	var pairs []string
	for _, secret := range secrets {
		// Hiding a password like "bcfhub" wherever the word stands would give it away.
		if len(secret) >= 8 {
			pairs = append(pairs, secret, hidden, url.QueryEscape(secret), hidden)
		}
	}
	known := strings.NewReplacer(pairs...)
	return func(_ []string, attr slog.Attr) slog.Attr {
		if kind := attr.Value.Kind(); kind != slog.KindString && kind != slog.KindAny || attr.Key == slog.LevelKey {
			return attr
		}
		text := attr.Value.String()
		if safe := db.HideKeys(known.Replace(text)); safe != text {
			attr.Value = slog.StringValue(safe)
		}
		return attr
	}
}
