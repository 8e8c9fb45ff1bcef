package transport

import (
	"fmt"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"
)

func TestMeterTakesAMinutesWorthAndThenItsRate(t *testing.T) {
	m, now := newMeter("", 60), time.Now()
	admitted := func(subject string) (n int) {
		for m.take(subject, now) == 0 {
			n++
		}
		return n
	}
	if got := admitted("a"); got != 60 || m.take("a", now) != time.Second {
		t.Errorf("%d at once, and then a wait of %v", got, m.take("a", now))
	}
	now = now.Add(10 * time.Second)
	if a, b := admitted("a"), admitted("b"); a != 10 || b != 60 {
		t.Errorf("ten seconds later %d more, and %d of another", a, b)
	}
	if m.take("c", now.Add(time.Hour)); len(m.empty) != 1 {
		t.Errorf("%d subjects are remembered, of which one is recent", len(m.empty))
	}
}

func TestNewCredentialsDoNotLiftTheRate(t *testing.T) {
	app := NewApp(Config{Log: quiet, Rates: Rates{Requests: 1}})
	app.Get("/", func(*fiber.Ctx) error { return nil })
	for i := range callersPerAddress + 1 {
		request := httptest.NewRequest("GET", "/", nil)
		request.Header.Set("Authorization", fmt.Sprint("Bearer ", i))
		reply, err := app.Test(request, -1)
		if err != nil || (reply.StatusCode == 429) != (i == callersPerAddress) {
			t.Fatalf("request %d: %v, %v", i+1, reply, err)
		}
	}
}
