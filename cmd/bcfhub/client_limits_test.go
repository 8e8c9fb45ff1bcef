package main

import (
	"testing"
	"time"

	"github.com/alecthomas/kong"

	"bcfhub/transport"
)

func TestClientFlagsHaveTheDocumentedDefaults(t *testing.T) {
	var flags clientFlags
	_, err := kong.Must(&flags, clientDefaults).Parse(nil)
	if err != nil || flags.rates() != (transport.Rates{Requests: 300_000, Files: 3_000}) || flags.stall() != time.Minute {
		t.Errorf("got %+v, %v", flags, err)
	}
}
