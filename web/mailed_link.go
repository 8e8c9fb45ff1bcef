package web

import (
	"context"

	"github.com/gofiber/fiber/v2"
)

// LinkMailer queues a mail that ends in a link to path. It takes the hub's address from its own
// settings: one from a request's Host header would let a stranger point a password link elsewhere.
type LinkMailer func(ctx context.Context, to, subject, text, path string) error

func (s *Server) canMail() bool { return s.config.MailLink != nil }

func (s *Server) mailLink(c *fiber.Ctx, to, subject, text, path string) error {
	return s.config.MailLink(c.UserContext(), to, subject, text, path)
}
