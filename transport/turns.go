package transport

import (
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/gofiber/fiber/v2"
)

const (
	turnsPerCore = 3
	// longestTurn keeps a slow read, such as an export or one that waits for the database, from
	// holding up the others: it goes on, but the next one starts.
	longestTurn = 100 * time.Millisecond
)

// takingTurns has reads start in the order of their arrival, a few at a time. Let in all at once,
// they would queue for a connection at each statement, where database/sql picks a waiter at
// random, and some would take twice as long as the rest.
func takingTurns() fiber.Handler {
	turns := make(chan struct{}, turnsPerCore*max(2, runtime.GOMAXPROCS(0)))
	return func(c *fiber.Ctx) error {
		if c.Method() != fiber.MethodGet || isQuiet(c.Path()) {
			return c.Next()
		}
		turns <- struct{}{}
		end := sync.OnceFunc(func() { <-turns })
		defer end()
		defer time.AfterFunc(longestTurn, end).Stop()
		return c.Next()
	}
}

// isQuiet tells the paths of assets and probes, which are frequent and cheap.
func isQuiet(path string) bool {
	return strings.HasPrefix(path, "/static/") || path == "/healthz" || path == "/readyz" || path == "/metrics"
}
