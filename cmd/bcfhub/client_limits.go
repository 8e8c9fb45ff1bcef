package main

import (
	"fmt"
	"strconv"
	"time"

	"github.com/alecthomas/kong"

	"bcfhub/transport"
)

var clientDefaults = kong.Vars{
	"rate_limit":      strconv.Itoa(transport.DefaultRequestRate),
	"file_rate_limit": strconv.Itoa(transport.DefaultFileRate),
	"stall_timeout":   transport.DefaultStall.String(),
}

// clientFlags are the flags of serve that bound what one client can take.
type clientFlags struct {
	RateLimit     countFlag    `env:"BCFHUB_RATE_LIMIT" default:"${rate_limit}" group:"Limits on clients" help:"Requests a minute from one tool or browser."`
	FileRateLimit countFlag    `env:"BCFHUB_FILE_RATE_LIMIT" default:"${file_rate_limit}" group:"Limits on clients" help:"Imports, exports and model uploads a minute by one user."`
	StallTimeout  durationFlag `env:"BCFHUB_STALL_TIMEOUT" default:"${stall_timeout}" group:"Limits on clients" help:"How long a client may pause in sending or reading."`
	ShutdownGrace durationFlag `env:"BCFHUB_SHUTDOWN_GRACE" default:"20s" group:"Limits on clients" help:"How long requests under way get to finish when the hub stops."`
}

func (f clientFlags) rates() transport.Rates {
	return transport.Rates{Requests: int(f.RateLimit), Files: int(f.FileRateLimit)}
}

func (f clientFlags) stall() time.Duration { return time.Duration(f.StallTimeout) }

// durationFlag is a time of a second or more.
type durationFlag time.Duration

func (d *durationFlag) UnmarshalText(text []byte) error {
	duration, err := time.ParseDuration(string(text))
	if err != nil || duration < time.Second {
		return fmt.Errorf("%q is no time of a second or more; write one like 30s or 5m", text)
	}
	*d = durationFlag(duration)
	return nil
}
