// Package domain holds the hub's entities and rules. It is the union of BCF 1.0 to 3.0, does no
// I/O and imports no other package of the hub.
//
// A zero time.Time means "not set". Times are UTC with microsecond precision, which is what
// PostgreSQL keeps. GUIDs are held in lower case; IFC GlobalIds keep their case.
package domain
