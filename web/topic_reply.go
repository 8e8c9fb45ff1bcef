package web

import (
	"mime/multipart"
	"net/url"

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
	sent, err := openUpload(c, "Send the comment again.")
	if err != nil {
		return nil, nil, err
	}
	err = sent.each(func(part *multipart.Part) error {
		if len(files) == views.MaxReplyFiles {
			return domain.Errorf(domain.TooLarge, "A comment takes up to %d files. Send the others with a second one.", views.MaxReplyFiles)
		}
		content, err := s.store.Blobs().Put(c.UserContext(), part)
		files = append(files, domain.Document{Filename: part.FileName(), Content: content})
		return err
	})
	return sent.fields, files, err
}
