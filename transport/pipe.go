package transport

import (
	"errors"
	"fmt"
	"io"

	"github.com/gofiber/fiber/v2"
)

// Pipe answers with a download that starts at once, in chunks, while write makes it. write runs
// after the handler has returned, so it must not use c. If it fails, the connection is cut, which
// a browser shows as a failed download.
func Pipe(c *fiber.Ctx, filename, mediaType string, write func(io.Writer) error) error {
	log := Log(c)
	from, to := io.Pipe()
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			if err != nil && !errors.Is(err, io.ErrClosedPipe) { // which says that the client left
				log.Error("download failed", "error", err)
			}
			to.CloseWithError(err)
		}()
		err = write(to)
	}()
	describe(c, "attachment", filename, mediaType)
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	c.Response().SetBodyStream(from, -1)
	return nil
}
