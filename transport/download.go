package transport

import (
	"net/url"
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
