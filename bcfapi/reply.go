package bcfapi

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"
	"github.com/valyala/fasthttp"

	"bcfhub/domain"
	"bcfhub/transport"
)

type errorReply struct {
	Message     string `json:"message"`
	Code        string `json:"error,omitempty" doc:"On OAuth2 routes, the error code of RFC 6749."`
	Description string `json:"error_description,omitempty" doc:"On OAuth2 routes, the message again."`
}

func (r *request) fail(err error) error {
	status, reply := transport.Status(err), errorReply{Message: transport.MessageFor(r.c, err)}
	if e, ok := errors.AsType[*oauthError](err); ok {
		reply.Code, reply.Description = e.code, reply.Message
	}
	if status >= fiber.StatusInternalServerError {
		r.log.ErrorContext(r.ctx, "API request failed", "error", err)
	}
	if status == fiber.StatusUnauthorized {
		r.challenge(reply.Code != "")
	}
	r.c.Response().Header.Del(fiber.HeaderContentDisposition)
	return sendJSON(r.c.Status(status), reply)
}

const (
	gzipFrom   = 1024 // bytes; below it there is nothing to gain
	gzipSuffix = "-gzip"
)

// sendJSON buffers the reply, because some clients cannot read one without a Content-Length.
func sendJSON(c *fiber.Ctx, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return send(c, fiber.MIMEApplicationJSONCharsetUTF8, body)
}

func send(c *fiber.Ctx, mediaType string, body []byte) error {
	zip := len(body) >= gzipFrom && c.Get(fiber.HeaderAcceptEncoding) != "" && c.AcceptsEncodings("gzip") != ""
	c.Vary(fiber.HeaderAcceptEncoding)
	if c.GetRespHeader(fiber.HeaderCacheControl) != "no-store" && c.Response().StatusCode() < fiber.StatusMultipleChoices {
		tag, suffix := tagOf(body), ""
		if zip {
			suffix = gzipSuffix
		}
		c.Set(fiber.HeaderETag, `"`+tag+suffix+`"`)
		c.Set(fiber.HeaderCacheControl, "private, no-cache")
		reads := c.Method() == fiber.MethodGet || c.Method() == fiber.MethodHead
		if reads && listsTag(c.Get(fiber.HeaderIfNoneMatch), tag) {
			c.Status(fiber.StatusNotModified)
			return nil
		}
	}
	if zip {
		body = fasthttp.AppendGzipBytesLevel(nil, body, fasthttp.CompressBestSpeed)
		c.Set(fiber.HeaderContentEncoding, "gzip")
	}
	c.Set(fiber.HeaderContentType, mediaType)
	return c.Send(body)
}

func tagOf(body []byte) string {
	sum := sha256.Sum256(body)
	return hex.EncodeToString(sum[:16])
}

// listsTag tells whether a conditional header names the tag. Proxies weaken the tag of what they
// compress, so W/ is overlooked, as are missing quotes.
func listsTag(header, tag string) bool {
	return slices.ContainsFunc(strings.Split(header, ","), func(sent string) bool {
		sent = strings.Trim(strings.TrimPrefix(strings.TrimSpace(sent), "W/"), `"`)
		return sent == "*" || strings.TrimSuffix(sent, gzipSuffix) == tag
	})
}

// unchanged honours If-Match. forms are the replies in which the client may have read what it now
// changes. Call it inside the Store's callback, so that nothing comes between it and the write.
func (r *request) unchanged(forms ...any) error {
	header := r.c.Get(fiber.HeaderIfMatch)
	if header == "" {
		return nil
	}
	for _, form := range forms {
		if content, ok := form.(domain.Blob); ok {
			if !content.IsZero() && listsTag(header, content.Hash) {
				return nil
			}
		} else if body, err := json.Marshal(form); err != nil || listsTag(header, tagOf(body)) {
			return err
		}
	}
	return domain.Errorf(domain.Stale, "This has changed since you read it. Read it again, and repeat your change with the new ETag.")
}

// created points Location at a new member of the collection that was posted to.
func (r *request) created(guid string) {
	r.c.Location(transport.BaseURL(r.c) + strings.TrimRight(r.c.Path(), "/") + "/" + guid)
}
