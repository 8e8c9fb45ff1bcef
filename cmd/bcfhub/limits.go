package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"bcfhub/importexport/bcfxml"
)

// limitFlags are embedded by every command that reads BCF files.
type limitFlags struct {
	MaxArchiveSize  sizeFlag  `name:"max-archive-size" env:"BCFHUB_MAX_ARCHIVE_SIZE" default:"2GB" group:"Limits on BCF files" help:"Size of the file."`
	MaxEntries      countFlag `name:"max-entries" env:"BCFHUB_MAX_ENTRIES" default:"500000" group:"Limits on BCF files" help:"Files and folders in it."`
	MaxUnpackedSize sizeFlag  `name:"max-unpacked-size" env:"BCFHUB_MAX_UNPACKED_SIZE" default:"4GB" group:"Limits on BCF files" help:"Size of all entries, unpacked."`
	MaxXMLSize      sizeFlag  `name:"max-xml-size" env:"BCFHUB_MAX_XML_SIZE" default:"64MB" group:"Limits on BCF files" help:"Size of one XML entry."`
	MaxTotalXMLSize sizeFlag  `name:"max-total-xml-size" env:"BCFHUB_MAX_TOTAL_XML_SIZE" default:"512MB" group:"Limits on BCF files" help:"Size of all XML entries."`
	MaxXMLNodes     countFlag `name:"max-xml-nodes" env:"BCFHUB_MAX_XML_NODES" default:"1000000" group:"Limits on BCF files" help:"Elements and attributes in one XML entry."`
	MaxXMLDepth     countFlag `name:"max-xml-depth" env:"BCFHUB_MAX_XML_DEPTH" default:"64" group:"Limits on BCF files" help:"Nesting of XML elements."`
	MaxImagePixels  countFlag `name:"max-image-pixels" env:"BCFHUB_MAX_IMAGE_PIXELS" default:"100000000" group:"Limits on BCF files" help:"Pixels in one snapshot or bitmap."`
}

func (f limitFlags) limits() bcfxml.Limits {
	return bcfxml.Limits{
		ArchiveBytes: int64(f.MaxArchiveSize), Entries: int(f.MaxEntries), UnpackedBytes: int64(f.MaxUnpackedSize),
		XMLBytes: int64(f.MaxXMLSize), TotalXMLBytes: int64(f.MaxTotalXMLSize), XMLNodes: int(f.MaxXMLNodes),
		XMLDepth: int(f.MaxXMLDepth), ImagePixels: int64(f.MaxImagePixels),
	}
}

// sizeFlag is a number of bytes, written as 1500, 64MB or 1.5GiB. A kB is 1,024 bytes.
type sizeFlag int64

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) *(?:([KMGT])I?)?B?$`)

func (s *sizeFlag) UnmarshalText(text []byte) error {
	size := 0.0
	if match := sizePattern.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(string(text)))); match != nil {
		size, _ = strconv.ParseFloat(match[1], 64)
		size = math.Ldexp(size, 10*strings.Index(" KMGT", match[2]))
	}
	if size < 1 || size > 1<<60 {
		return fmt.Errorf("%q is no size; write one above zero, like 500MB or 2GB", text)
	}
	*s = sizeFlag(size)
	return nil
}

// countFlag is a number above zero.
type countFlag int32

func (c *countFlag) UnmarshalText(text []byte) error {
	count, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 32)
	if err != nil || count < 1 {
		return fmt.Errorf("%q is no count; write a whole number from 1 to %d", text, math.MaxInt32)
	}
	*c = countFlag(count)
	return nil
}
