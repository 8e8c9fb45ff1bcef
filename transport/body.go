package transport

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// MaxPlainBody is the most bytes of a request that carries no file.
const MaxPlainBody = 4 << 20

// CheckSize refuses a request that says it is larger than limit, before anything is done for it.
func CheckSize(c *fiber.Ctx, limit int64) error {
	if int64(c.Request().Header.ContentLength()) > limit {
		return tooLarge(limit)
	}
	return nil
}

// Body streams the request's body; it is good until the handler returns. Reading fails with
// domain.TooLarge past limit bytes, at once if Content-Length says so, with domain.Invalid if the
// upload is cut off, and with domain.Stalled if it pauses for too long.
func Body(c *fiber.Ctx, limit int64) io.Reader {
	request := c.Request()
	b := &body{conn: c.Context().Conn(), r: request.BodyStream(), declared: int64(request.Header.ContentLength()), limit: limit}
	b.stall = c.App().Config().ReadTimeout
	if b.r == nil {
		b.r, b.declared = bytes.NewReader(request.Body()), int64(len(request.Body()))
	}
	if b.declared > limit {
		b.err = tooLarge(limit)
	}
	// Fiber would unpack a compressed body with no regard to the limit, and an upload would be stored packed.
	if encoding := c.Get(fiber.HeaderContentEncoding); encoding != "" && encoding != "identity" {
		b.err = fiber.NewError(fiber.StatusUnsupportedMediaType, "The hub takes no compressed request bodies. Send it without Content-Encoding.")
	}
	return b
}

// ReadBody reads all of Body. After it, Fiber's FormValue, MultipartForm and the like are safe to
// use, and it can be called again.
func ReadBody(c *fiber.Ctx, limit int64) ([]byte, error) {
	data, err := io.ReadAll(Body(c, limit))
	if err != nil {
		return nil, err
	}
	c.Request().SetBodyRaw(data)
	return data, nil
}

type body struct {
	conn                  net.Conn
	r                     io.Reader
	declared, limit, read int64
	stall                 time.Duration
	err                   error
}

func (b *body) Read(p []byte) (int, error) {
	if b.err != nil {
		return 0, b.err
	}
	// An upload may take any time, as long as it moves.
	_ = b.conn.SetReadDeadline(time.Now().Add(b.stall))
	n, err := b.r.Read(p)
	b.read += int64(n)
	switch {
	case b.read > b.limit:
		n, b.err = 0, tooLarge(b.limit)
	case errors.Is(err, io.EOF) && b.read >= b.declared:
		b.err = io.EOF
	case errors.Is(err, os.ErrDeadlineExceeded):
		b.err = domain.Errorf(domain.Stalled, "The upload stood still for %.0f s after %s. Check the connection, and send it again.", b.stall.Seconds(), sizeText(b.read))
	case err != nil: // fasthttp reports a dropped connection as a plain EOF
		b.err = domain.Errorf(domain.Invalid, "The upload was cut off after %s. Send it again.", sizeText(b.read))
	}
	if n > 0 { // some readers drop bytes that come together with an error
		return n, nil
	}
	return 0, b.err
}

func tooLarge(limit int64) error {
	return domain.Errorf(domain.TooLarge, "This is larger than the limit of %s. Send it in smaller parts.", sizeText(limit))
}

func sizeText(n int64) string {
	size, unit := float64(n), "bytes"
	for _, larger := range []string{"KiB", "MiB", "GiB"} {
		if size >= 1024 {
			size, unit = size/1024, larger
		}
	}
	return fmt.Sprintf("%.4g %s", size, unit)
}
