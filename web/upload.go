package web

import (
	"errors"
	"io"
	"mime/multipart"
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// upload reads a multipart POST as it arrives, from after its csrf field.
type upload struct {
	// fields are those that came before the latest file, or all of them after the last.
	fields url.Values

	parts  *multipart.Reader
	room   int
	advice string
}

// openUpload takes what to tell the user if the upload breaks off.
func openUpload(c *fiber.Ctx, advice string) (*upload, error) {
	if state(c).parts == nil {
		return nil, domain.Errorf(domain.Invalid, "Send the files as multipart/form-data.")
	}
	return &upload{fields: url.Values{}, parts: state(c).parts, room: maxForm, advice: advice}, nil
}

// next returns the next file, or nil after the last.
func (u *upload) next() (*multipart.Part, error) {
	for {
		part, err := u.parts.NextPart()
		if err == io.EOF { //nolint:errorlint // wrapped, it means that the body ended early
			return nil, nil
		} else if err != nil {
			return nil, u.broken(err)
		} else if part.FileName() != "" {
			return part, nil
		}
		text, err := io.ReadAll(io.LimitReader(part, int64(u.room)+1))
		if err != nil {
			return nil, u.broken(err)
		}
		if u.room -= len(part.FormName()) + len(text); u.room < 0 {
			return nil, domain.Errorf(domain.TooLarge, "The form has more than %d MiB of text. Shorten it, or send it as a file.", maxForm>>20)
		}
		u.fields.Set(part.FormName(), strings.ReplaceAll(string(text), "\r\n", "\n"))
	}
}

// each calls take with each file, until one fails.
func (u *upload) each(take func(*multipart.Part) error) error {
	for {
		part, err := u.next()
		if part == nil {
			return err
		}
		if err := take(part); err != nil {
			return u.explain(err)
		}
	}
}

// explain words the error of a file's reader, if it is that the body ended early.
func (u *upload) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return u.broken(err)
	}
	return err
}

func (u *upload) broken(err error) error {
	if domain.CodeOf(err) != domain.Internal {
		return err
	}
	return domain.Errorf(domain.Invalid, "The upload broke off. %s", u.advice)
}
