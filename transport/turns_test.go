package transport_test

import (
	"log/slog"
	"net/http/httptest"
	"runtime"
	"sync"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/transport"
)

// No request here ends until all have started, which is more than there are turns.
func TestSlowReadsHoldNobodyUp(t *testing.T) {
	app := transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler)})
	requests := 20 * runtime.GOMAXPROCS(0)
	var started, answered sync.WaitGroup
	started.Add(requests)
	app.Get("/slow", func(c *fiber.Ctx) error {
		started.Done()
		started.Wait()
		return c.SendStatus(fiber.StatusNoContent)
	})
	app.Handler() // builds the routes, which requests at once would race to do
	for range requests {
		answered.Go(func() {
			response, err := app.Test(httptest.NewRequest("GET", "/slow", nil), 60_000)
			if err != nil || response.Body.Close() != nil || response.StatusCode != fiber.StatusNoContent {
				t.Errorf("got %v, %v", response, err)
			}
		})
	}
	answered.Wait()
}
