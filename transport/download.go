package transport

import (
	"bufio"
	"errors"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

// The only types that a browser is allowed to show in place: none of them can hold a script.
var inlineTypes = []string{"image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp"}

// SendBlob answers with a stored file, in a way that can never run as a page: images are shown,
// all else is a download. The filename may be empty. A Cache-Control set beforehand is kept.
func SendBlob(c *fiber.Ctx, blobs blob.Store, b domain.Blob, filename string) error {
	etag := `"` + b.Hash + `"`
	file, err := blobs.Open(c.UserContext(), b.Hash)
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderETag, etag)
	if c.GetRespHeader(fiber.HeaderCacheControl) == "" {
		c.Set(fiber.HeaderCacheControl, "private, no-cache")
	}
	if strings.Contains(c.Get(fiber.HeaderIfNoneMatch), etag) {
		c.Status(fiber.StatusNotModified)
		return file.Close()
	}
	if slices.Contains(inlineTypes, b.MediaType) {
		describe(c, "inline", filename, b.MediaType)
	} else if b.MediaType == "application/pdf" {
		describe(c, "attachment", filename, b.MediaType)
	} else {
		describe(c, "attachment", filename, fiber.MIMEOctetStream)
	}
	c.Response().SetBodyStream(file, int(file.Size()))
	return nil
}

// Stream answers with a download that write makes. It runs write at once, into a temporary file.
// So an error is returned with nothing sent, headers can still be set afterwards, the reply has
// a Content-Length, and a slow client holds no database connection.
func Stream(c *fiber.Ctx, filename, mediaType string, write func(io.Writer) error) error {
	file, err := os.CreateTemp("", "bcfhub-download-")
	if err != nil {
		return err
	}
	// Where an open file can be removed, not even a crash leaves it behind.
	download := spool{file, os.Remove(file.Name()) == nil}
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	var size int64
	if err == nil {
		size, err = file.Seek(0, io.SeekCurrent)
	}
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		_ = download.Close()
		return err
	}
	describe(c, "attachment", filename, mediaType)
	c.Response().SetBodyStream(download, int(size))
	return nil
}

type spool struct {
	*os.File
	removed bool
}

func (s spool) Close() error {
	if s.removed {
		return s.File.Close()
	}
	return errors.Join(s.File.Close(), os.Remove(s.Name()))
}

func describe(c *fiber.Ctx, disposition, filename, mediaType string) {
	c.Set(fiber.HeaderContentType, mediaType)
	c.Set(fiber.HeaderContentDisposition, disposition+filenameParameters(filename))
	c.Set(fiber.HeaderXContentTypeOptions, "nosniff")
	c.Set(fiber.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'unsafe-inline'; sandbox")
}

// filenameParameters gives the name in ASCII for old clients and, if that differs, as RFC 8187 has it.
func filenameParameters(name string) string {
	if name == "" {
		return ""
	}
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || strings.ContainsRune(`/\"`, r) {
			return '_'
		}
		return r
	}, name)
	ascii := strings.Map(func(r rune) rune {
		if r > '~' || r == '%' {
			return '_'
		}
		return r
	}, name)
	parameters := `; filename="` + ascii + `"`
	if ascii != name {
		parameters += "; filename*=UTF-8''" + strings.ReplaceAll(url.QueryEscape(name), "+", "%20")
	}
	return parameters
}
