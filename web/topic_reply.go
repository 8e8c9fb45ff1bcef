package web

import (
	"errors"
	"io"
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Upload("/topics/:number/comments", views.MaxReplyBytes+maxForm, s.addComment)
	})
}

func (s *Server) addComment(c *fiber.Ctx) (err error) {
	// The files are stored as they arrive, which is before the Store is asked.
	if err := project(c).Access.Require(domain.Responder, "comment"); err != nil {
		return err
	}
	fields, files := form(c), []domain.Document(nil)
	if fields == nil {
		if fields, files, err = s.readReply(c); err != nil {
			return err
		}
	}
	reply := domain.Reply{Text: fields.Get("text"), ReplyTo: fields.Get("reply_to"), State: fields.Get("state"), Files: files}
	t, err := s.store.Reply(c.UserContext(), actor(c), project(c).ID, topicRef(c), reply)
	if err != nil {
		return err
	}
	return saved(c, views.TopicURL(t))
}

func (s *Server) readReply(c *fiber.Ctx) (fields url.Values, files []domain.Document, err error) {
	reader, err := parts(c)
	if err != nil {
		return nil, nil, err
	}
	fields = url.Values{}
	for {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) && errors.Unwrap(err) == nil {
			return fields, files, nil
		} else if err != nil {
			return nil, nil, unreadableReply(err)
		}
		if part.FileName() == "" {
			text, err := io.ReadAll(io.LimitReader(part, maxForm))
			if err != nil {
				return nil, nil, unreadableReply(err)
			}
			fields.Set(part.FormName(), strings.ReplaceAll(string(text), "\r\n", "\n"))
			continue
		}
		if len(files) == views.MaxReplyFiles {
			return nil, nil, domain.Errorf(domain.TooLarge, "A comment takes up to %d files. Send the others with a second one.", views.MaxReplyFiles)
		}
		content, err := s.store.Blobs().Put(c.UserContext(), part)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, nil, unreadableReply(err)
		} else if err != nil {
			return nil, nil, err
		}
		files = append(files, domain.Document{Filename: part.FileName(), Content: content})
	}
}

func unreadableReply(err error) error {
	if domain.CodeOf(err) != domain.Internal {
		return err
	}
	return domain.Errorf(domain.Invalid, "The comment did not arrive whole (%v). Send it again.", err)
}
