package bcfapi

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

var filenameParam = param{name: "filename", about: "The file's name. Without it, the one in Content-Disposition."}

// file finds the file that is the request's body (Foundation API, section 1.9), or the first file
// of a multipart form. The name is empty if the client gave none.
func (r *request) file(limit int64) (name string, body io.Reader, err error) {
	body = transport.Body(r.c, limit)
	disposition := r.c.Get(fiber.HeaderContentDisposition)
	if kind, params, _ := mime.ParseMediaType(r.c.Get(fiber.HeaderContentType)); kind == fiber.MIMEMultipartForm {
		part, err := firstFile(multipart.NewReader(body, params["boundary"]))
		if err != nil {
			return "", nil, err
		}
		body, disposition = formFile{part}, part.Header.Get(fiber.HeaderContentDisposition)
	}
	return cmp.Or(r.c.Query("filename"), dispositionName(disposition)), body, nil
}

// upload stores the request's file.
func (r *request) upload(action string) (name string, content domain.Blob, err error) {
	// The Store would refuse too, but only after the bytes had been kept.
	if err := r.project.Access.Require(domain.Editor, action); err != nil {
		return "", content, err
	}
	name, body, err := r.file(maxUpload)
	if err != nil {
		return "", content, err
	}
	name = domain.BaseName(name)
	if err := domain.CheckText("The file name", name, domain.MaxValue); err != nil {
		return "", content, err
	}
	content, err = r.store.Blobs().Put(r.ctx, body)
	return name, content, err
}

// formFile blames the client for a form without its last boundary.
type formFile struct{ part *multipart.Part }

func (f formFile) Read(p []byte) (int, error) {
	n, err := f.part.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = domain.Errorf(domain.Invalid, "The upload ends too early. Send it again.")
	}
	return n, err
}

func firstFile(form *multipart.Reader) (*multipart.Part, error) {
	for {
		part, err := form.NextPart()
		if domain.CodeOf(err) == domain.Internal {
			err = domain.Errorf(domain.Invalid, "The form holds no readable file. Send the file itself as the body.")
		}
		if err != nil || part.FileName() != "" {
			return part, err
		}
	}
}

// dispositionName also reads what MIME does not allow but clients send: no disposition type, a
// name with spaces and no quotes, or Latin-1.
func dispositionName(header string) string {
	_, params, err := mime.ParseMediaType(header)
	name := params["filename"]
	if _, rest, ok := strings.Cut(header, "filename="); err != nil && ok {
		name = strings.Trim(rest, `"; `)
	}
	if strings.ToValidUTF8(name, "") != name {
		return string(each([]byte(name), func(b byte) rune { return rune(b) }))
	}
	return name
}
