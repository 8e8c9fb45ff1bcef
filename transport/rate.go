package transport

import (
	"cmp"
	"hash/maphash"
	"maps"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// Rates are how many requests a node takes in a minute. A minute's worth may come at once.
// They are counted in memory, so that a refusal costs the database nothing.
type Rates struct {
	// Requests is for each key, token or browser, and for each address that sends none of them.
	Requests int
	// Files is for each user, on the routes that call AdmitFile.
	Files int
}

// The defaults of Rates.
const (
	DefaultRequestRate = 300_000
	DefaultFileRate    = 3_000
)

// callersPerAddress times Rates.Requests bounds a network address. Credentials are counted before
// they are checked, so without it a client could make up a new one for each request.
const callersPerAddress = 4

type meters struct{ address, caller, files *meter }

func newMeters(rates Rates) *meters {
	requests := cmp.Or(rates.Requests, DefaultRequestRate)
	return &meters{
		address: newMeter("requests a minute from one network address", min(requests, math.MaxInt32/callersPerAddress)*callersPerAddress),
		caller:  newMeter("requests a minute from one tool or browser", requests),
		files:   newMeter("imports, exports and model uploads a minute by one user", cmp.Or(rates.Files, DefaultFileRate)),
	}
}

// admit comes before every route.
func (m *meters) admit(c *fiber.Ctx) error {
	c.Locals(metersKey, m)
	network := domain.PeerOf(c.UserContext()).Network()
	// In this order, a caller that is being refused uses up nothing of its neighbours'.
	err := m.caller.admit(c, cmp.Or(c.Get(fiber.HeaderAuthorization), c.Get(fiber.HeaderCookie), network))
	if err == nil {
		err = m.address.admit(c, network)
	}
	if err != nil {
		// A tool in a browser must be able to read the refusal, which holds nothing private.
		c.Set(fiber.HeaderAccessControlAllowOrigin, "*")
		c.Set(fiber.HeaderAccessControlExposeHeaders, fiber.HeaderRetryAfter)
		return err
	}
	if method := c.Method(); method != fiber.MethodPost && method != fiber.MethodPut {
		if err := CheckSize(c, MaxPlainBody); err != nil {
			return err
		}
	}
	return c.Next()
}

// AdmitFile counts a request that reads or writes a whole file against the user's Rates.Files.
func AdmitFile(c *fiber.Ctx, user domain.User) error {
	return c.Locals(metersKey).(*meters).files.admit(c, user.ID)
}

// meter is a leaky bucket for each subject, kept as the moment at which it will be empty.
type meter struct {
	what      string
	perMinute int
	seed      maphash.Seed

	mu    sync.Mutex
	empty map[uint64]time.Time
	swept time.Time
}

func newMeter(what string, perMinute int) *meter {
	return &meter{what: what, perMinute: perMinute, seed: maphash.MakeSeed(), empty: map[uint64]time.Time{}}
}

func (m *meter) admit(c *fiber.Ctx, subject string) error {
	wait := m.take(subject, time.Now())
	if wait <= 0 {
		return nil
	}
	seconds := int(math.Ceil(wait.Seconds()))
	c.Set(fiber.HeaderRetryAfter, strconv.Itoa(seconds))
	return domain.Errorf(domain.RateLimited, "This is past the limit of %d %s. Try again in %d s.", m.perMinute, m.what, seconds)
}

// take counts a request, or else returns how long it is until one fits.
func (m *meter) take(subject string, now time.Time) (wait time.Duration) {
	key := maphash.String(m.seed, subject)
	m.mu.Lock()
	defer m.mu.Unlock()
	if now.Sub(m.swept) > 5*time.Second {
		maps.DeleteFunc(m.empty, func(_ uint64, empty time.Time) bool { return empty.Before(now) })
		m.swept = now
	}
	level := time.Minute / time.Duration(m.perMinute)
	if empty := m.empty[key]; empty.After(now) {
		level += empty.Sub(now)
	}
	if level > time.Minute {
		return level - time.Minute
	}
	m.empty[key] = now.Add(level)
	return 0
}
