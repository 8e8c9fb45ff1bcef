package bcfxml

import (
	"strconv"
	"strings"

	"github.com/google/uuid"

	"bcfhub/domain"
)

// guidSpace must never change, nor what is passed to derive: a file read again would get other
// GUIDs, and its comments and viewpoints would be doubled.
var guidSpace = uuid.MustParse("6f1c7f0e-52a4-4c0b-9a57-3be1d4c8a920")

// derive makes a GUID that depends on nothing but its arguments.
func derive(parts ...string) string {
	return uuid.NewSHA1(guidSpace, []byte(strings.Join(parts, "\x00"))).String()
}

// asGUID returns the GUID that an id stands for. Malformed ids that are equal get equal GUIDs, so
// the links between them hold.
func asGUID(id string) string {
	if id = domain.CanonicalGUID(id); id == "" || isGUID(id) {
		return id
	}
	return derive("id", id)
}

func isGUID(id string) bool {
	_, err := uuid.Parse(id)
	return err == nil
}

// guidSet hands out each GUID once.
type guidSet map[string]int

// claim returns guid if it is there and free, and else one derived from it and the traits.
func (set guidSet) claim(guid string, traits func() []string) string {
	if guid == "" || set[guid] > 0 {
		guid = derive(append(traits(), guid)...)
		for base := guid; set[guid] > 0; {
			set[base]++
			guid = derive(base, strconv.Itoa(set[base]))
		}
	}
	set[guid]++
	return guid
}

// isIfcGUID follows the pattern of the 3.0 schema.
func isIfcGUID(s string) bool {
	for _, c := range []byte(s) {
		if letter := c | 0x20; (letter < 'a' || letter > 'z') && (c < '0' || c > '9') && c != '_' && c != '$' {
			return false
		}
	}
	return len(s) == 22
}
