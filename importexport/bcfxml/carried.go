package bcfxml

import (
	"math"

	"bcfhub/domain"
)

var noLimits = Limits{XMLBytes: math.MaxInt64, TotalXMLBytes: math.MaxInt64, XMLNodes: math.MaxInt, XMLDepth: math.MaxInt}

// Carried returns the topic as it reads back from a file of the given version: without what the
// version cannot carry, with what it demands, and with no Number, Own or Record. It leaves t as it is
// and opens no blob. For a version that cannot be written it returns a plain copy.
func Carried(version string, t *domain.Topic) *domain.Topic {
	if !writable(version) {
		return t.Clone()
	}
	// It is the real writer and the real reader with no zip between them, so it cannot drift.
	e := &encoder{version: version}
	e.topic(t)
	r := &reader{container: newContainer(len(e.entries)), version: version, ReadOptions: ReadOptions{Limits: noLimits}}
	for _, entry := range e.entries {
		r.add(entry)
	}
	var result folderResult
	r.readFolder(e.entries[0], &result)
	return result.topic
}
