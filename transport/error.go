package transport

import (
	"errors"
	"io"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

var statuses = map[domain.Code]int{
	"":                  fiber.StatusOK,
	domain.Invalid:      fiber.StatusBadRequest,
	domain.Unauthorized: fiber.StatusUnauthorized,
	domain.Forbidden:    fiber.StatusForbidden,
	domain.NotFound:     fiber.StatusNotFound,
	domain.Conflict:     fiber.StatusConflict,
	domain.Stale:        fiber.StatusPreconditionFailed,
	domain.TooLarge:     fiber.StatusRequestEntityTooLarge,
	domain.Stalled:      fiber.StatusRequestTimeout,
	domain.RateLimited:  fiber.StatusTooManyRequests,
	domain.Unavailable:  fiber.StatusServiceUnavailable,
}

// Status returns the HTTP status for a domain or Fiber error, 503 for an outage, and 500 for any other.
func Status(err error) int {
	if status, ok := statuses[domain.CodeOf(db.Outage(err))]; ok {
		return status
	}
	if e, ok := errors.AsType[*fiber.Error](err); ok {
		return e.Code
	}
	return fiber.StatusInternalServerError
}

// Message returns what the client may be told of err. Of an internal error, that is nothing.
func Message(err error) string {
	if e, ok := errors.AsType[*domain.Error](db.Outage(err)); ok && e.Code != domain.Internal {
		return e.Message
	}
	switch status := Status(err); {
	case status == fiber.StatusNotFound:
		return "There is nothing at this address. Check it for a typing mistake."
	case status == fiber.StatusMethodNotAllowed:
		return "This address does not take that method. The Allow header lists those that it does."
	case status == fiber.StatusRequestHeaderFieldsTooLarge:
		return "The address and headers are larger than 32 kB. Use a shorter filter."
	case status == fiber.StatusRequestTimeout:
		return "The request took too long to arrive. Check the connection, and send it again."
	case status == fiber.StatusBadRequest && err.Error() == io.ErrUnexpectedEOF.Error(): // Fiber keeps only the text
		return "The request was cut off. Send it again."
	case status < fiber.StatusInternalServerError && err != nil:
		return err.Error()
	}
	return "Something went wrong in the hub. Try again; if it goes on, its admin will find the cause in the log."
}

// retryAfter is the wait in seconds, where whoever refused has named none.
var retryAfter = map[int]string{fiber.StatusServiceUnavailable: "5", fiber.StatusTooManyRequests: "60"}

func adviseRetry(c *fiber.Ctx) {
	if seconds := retryAfter[c.Response().StatusCode()]; seconds != "" && c.GetRespHeader(fiber.HeaderRetryAfter) == "" {
		c.Set(fiber.HeaderRetryAfter, seconds)
	}
}

func sendError(c *fiber.Ctx, err error) error {
	c.Response().Header.Del(fiber.HeaderContentEncoding)
	c.Response().Header.Del(fiber.HeaderContentDisposition)
	return c.Status(Status(err)).JSON(fiber.Map{"message": MessageFor(c, err)})
}
