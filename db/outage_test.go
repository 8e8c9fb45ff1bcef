package db

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"testing"
	"time"

	"github.com/uptrace/bun/driver/pgdriver"

	"bcfhub/domain"
)

func TestOutagesAreToldFromMistakes(t *testing.T) {
	sent := func(severity, state string) error {
		return pgdriver.NewError(map[byte]string{'V': severity, 'C': state})
	}
	refused := &net.OpError{Op: "dial", Err: errors.New("connection refused")}
	cases := []struct{ err, want error }{
		{refused, errDatabaseAway},
		{io.EOF, errDatabaseAway},
		{sent("FATAL", "57P01"), errDatabaseAway},
		{sent("PANIC", "XX000"), errDatabaseAway},
		{sent("PANIC", "53100"), errDiskFull},
		{sent("FATAL", "53300"), errDatabaseBusy},
		{sent("ERROR", "40P01"), errDatabaseBusy},
		{&url.Error{Op: "Put", Err: refused}, errStorageAway},
		{sent("ERROR", "23505"), nil},
		{sent("ERROR", "08P01"), nil},
		{os.ErrPermission, nil},
		{domain.Errorf(domain.Invalid, "a mistake"), nil},
	}
	if full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0); err == nil {
		defer full.Close()
		_, err := full.WriteString("x")
		cases = append(cases, struct{ err, want error }{err, errDiskFull})
	}
	for _, c := range cases {
		wrapped := fmt.Errorf("wrapped: %w", c.err)
		if c.want == nil {
			c.want = wrapped
		}
		if got := Outage(wrapped); !errors.Is(got, c.want) {
			t.Errorf("%v gives %v; want %v", c.err, got, c.want)
		}
	}
}

func TestClockFarAheadIsNotFollowed(t *testing.T) {
	if wrong := time.Now().AddDate(1, 0, 0); !writeTime(wrong).Before(wrong) {
		t.Error("one write by a wrong clock dates all that follow")
	}
}
