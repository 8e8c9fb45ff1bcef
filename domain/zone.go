package domain

import (
	"strings"
	"sync"
	"time"
)

var zones sync.Map // only plain names that resolve, so it cannot grow without end

// ZoneNamed returns the IANA time zone of that name, or else UTC. Unlike time.LoadLocation, it
// reads each zone once.
func ZoneNamed(name string) *time.Location {
	if known, ok := zones.Load(name); ok {
		return known.(*time.Location)
	}
	name = strings.Clone(name) // it may point into a request's buffer
	zone, err := time.LoadLocation(name)
	if err != nil || strings.Contains(name, ".") || strings.Contains(name, "//") {
		return time.UTC
	}
	zones.Store(name, zone)
	return zone
}
