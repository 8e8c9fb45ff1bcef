package web

import (
	"bytes"
	"io"
	"mime/multipart"
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestUploadsSayWhatWentWrong(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	encode := func(text string) (mediaType, body string) {
		var buffer bytes.Buffer
		form := multipart.NewWriter(&buffer)
		b.check(form.WriteField("csrf", b.token))
		b.check(form.WriteField("text", text))
		file, err := form.CreateFormFile("files", "a.ifc")
		b.check(err)
		_, err = io.WriteString(file, "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"+strings.Repeat(" ", 200))
		b.check(err)
		b.check(form.Close())
		return form.FormDataContentType(), buffer.String()
	}
	for _, path := range []string{"exchange", "models", "places", "topics/1/comments"} {
		mediaType, body := encode("Moved")
		b.reads(b.send("POST", path, mediaType, body[:len(body)-100], 400), "The upload broke off.")
		mediaType, body = encode(strings.Repeat("a", maxForm))
		b.reads(b.send("POST", path, mediaType, body, 413), "more than 4 MiB of text")
	}
}
