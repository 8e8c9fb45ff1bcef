package bcfxml

import (
	"cmp"
	"strconv"

	"bcfhub/domain"
)

// Limits bound what reading one archive may cost. A zero field takes its default. An archive
// past any of them is refused whole, with the code domain.TooLarge.
type Limits struct {
	ArchiveBytes  int64 // the file itself
	Entries       int   // files and folders in it
	UnpackedBytes int64 // all entries, unpacked
	XMLBytes      int64 // one XML entry
	TotalXMLBytes int64 // all XML entries, whose content is held in memory
	XMLNodes      int   // elements and attributes in one XML entry
	XMLDepth      int   // nesting of elements
	ImagePixels   int64 // one snapshot or bitmap
}

// DefaultLimits returns the limits that hold where none is set.
func DefaultLimits() Limits { return Limits{}.withDefaults() }

func (l Limits) withDefaults() Limits {
	return Limits{
		ArchiveBytes:  cmp.Or(l.ArchiveBytes, 2<<30),
		Entries:       cmp.Or(l.Entries, 500_000),
		UnpackedBytes: cmp.Or(l.UnpackedBytes, 4<<30),
		XMLBytes:      cmp.Or(l.XMLBytes, 64<<20),
		TotalXMLBytes: cmp.Or(l.TotalXMLBytes, 512<<20),
		XMLNodes:      cmp.Or(l.XMLNodes, 1_000_000),
		XMLDepth:      cmp.Or(l.XMLDepth, 64),
		ImagePixels:   cmp.Or(l.ImagePixels, 100_000_000),
	}
}

// tooLarge words a refusal. setting is the flag that raises the limit.
func tooLarge(setting, format string, args ...any) error {
	return domain.Errorf(domain.TooLarge, format+". Export fewer or smaller topics at a time, or raise --"+setting+".", args...)
}

// byteCount spells a limit as people set it.
func byteCount(n int64) string {
	for i, unit := range []string{" GB", " MB", " kB"} {
		if size := int64(1) << (30 - 10*i); n >= size && n%size == 0 {
			return strconv.FormatInt(n/size, 10) + unit
		}
	}
	return strconv.FormatInt(n, 10) + " bytes"
}
