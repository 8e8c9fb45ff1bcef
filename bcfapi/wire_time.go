package bcfapi

import (
	"encoding/json"
	"strings"
	"time"

	"bcfhub/bcfapi/odata"
	"bcfhub/domain"
)

// timestamp is written as RFC 3339 in UTC, with all the precision that the hub keeps, so that a
// client can give it back in a filter. It is read in any form that clients use.
type timestamp time.Time

func (t timestamp) IsZero() bool { return time.Time(t).IsZero() }

func (t timestamp) MarshalText() ([]byte, error) {
	return time.Time(t).UTC().AppendFormat(nil, time.RFC3339Nano), nil
}

func (t *timestamp) UnmarshalJSON(data []byte) error {
	var text string
	err := json.Unmarshal(data, &text)
	// .NET writes the first day of year 1 for "not set".
	if err == nil && (strings.TrimSpace(text) == "" || strings.HasPrefix(text, "0001-01-01")) {
		*t = timestamp{}
		return nil
	}
	at, ok := odata.ParseTime(text)
	if !ok {
		return domain.Errorf(domain.Invalid, "%.60s is not a date. Write it like \"2030-12-31T12:00:00Z\".", data)
	}
	*t = timestamp(at)
	return nil
}
