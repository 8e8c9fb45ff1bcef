package ifc

import (
	"cmp"
	"fmt"

	"bcfhub/domain"
)

// Limits bound what one file may cost. A zero field takes its default.
type Limits struct {
	// Size is the most bytes of IFC text, after unzipping: 2 GiB. The decoded text of all property
	// sets together is held to it too.
	Size int64
	// Instance is the most bytes of one entity instance: 256 MiB.
	Instance int
	// Elements is the most products in a file: 2,000,000.
	Elements int
}

// Fixed bounds. Real files stay far below them.
const (
	maxText           = 4000   // bytes of one name or value; the rest is cut
	maxName           = 500    // the same for the names of elements, types and storeys
	maxSetProperties  = 10_000 // in one set, counting nested ones
	maxSetsPerElement = 500
	maxNesting        = 8 // of complex properties, lists and units
)

// DefaultLimits returns the limits that hold where none is set.
func DefaultLimits() Limits { return Limits{}.withDefaults() }

func (l Limits) withDefaults() Limits {
	return Limits{Size: cmp.Or(l.Size, 2<<30), Instance: cmp.Or(l.Instance, 256<<20), Elements: cmp.Or(l.Elements, 2_000_000)}
}

// Admitting returns limits that are wide enough for a revision that was taken before.
func (l Limits) Admitting(r domain.Revision) Limits {
	l = l.withDefaults()
	return Limits{Size: max(l.Size, 2*r.PlainSize, 2<<30), Instance: max(l.Instance, 1<<30), Elements: max(l.Elements, 2*r.Elements)}
}

func errTooLarge(limit int64) error {
	return domain.Errorf(domain.TooLarge, "The model holds more than %s of IFC text. Export it in parts, such as one file per building or discipline.", byteCount(limit))
}

func byteCount(n int64) string {
	switch {
	case n%(1<<30) == 0:
		return fmt.Sprintf("%d GiB", n>>30)
	case n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}
