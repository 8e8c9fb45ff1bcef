package domain

import (
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"
)

// The places in ElementPrint.Facts.
const (
	FactClass = iota
	FactName
	FactLongName
	FactDescription
	FactObjectType
	FactPredefinedType
	FactTag
	FactType
	FactMaterial
	FactClassification
	FactStorey
	factCount
)

var factLabels = [factCount]string{
	"Class", "Name", "Long name", "Description", "Object type", "Predefined type", "Tag", "Type", "Material", "Classification", "Storey",
}

// ElementPrint is what two revisions of an element are compared by. Nothing in it depends on the
// file's instance numbers, their order or its owner history.
type ElementPrint struct {
	GlobalID string
	Facts    [factCount]string
	// Shape, Properties and Parts are hashes. Shape does not depend on where the shape is.
	Shape, Properties, Parts uint64
	// Placement is the hash of a grid or linear placement that the element hangs from, or 0. What
	// follows is then relative to that, and otherwise to the world, in metres.
	Placement uint64
	// Origin, X and Z are those of the element's placement. Anchor is a point fixed to its shape,
	// which tells a move in files that have one placement for everything.
	Origin, X, Z, Anchor [3]float64
}

// Printer reads the IFC text of a revision, and yields one print for each GlobalId.
type Printer func(text io.Reader, of Revision) (iter.Seq[*ElementPrint], error)

func (p *ElementPrint) numbers() ([4]*uint64, [4]*[3]float64) {
	return [...]*uint64{&p.Shape, &p.Properties, &p.Parts, &p.Placement}, [...]*[3]float64{&p.Origin, &p.X, &p.Z, &p.Anchor}
}

// Pack appends the stored form, which lacks the GlobalID.
func (p *ElementPrint) Pack(b []byte) []byte {
	hashes, vectors := p.numbers()
	for _, hash := range hashes {
		b = binary.LittleEndian.AppendUint64(b, *hash)
	}
	for _, vector := range vectors {
		for _, n := range vector {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(n))
		}
	}
	for _, fact := range p.Facts {
		b = append(append(b, fact...), 0)
	}
	return b
}

// Unpack reads what Pack wrote.
func (p *ElementPrint) Unpack(b []byte) error {
	const numbers = 8 * (4 + 4*3)
	facts := strings.Split(string(b[min(numbers, len(b)):]), "\x00")
	if len(facts) != factCount+1 {
		return errors.New("a stored element print is damaged")
	}
	copy(p.Facts[:], facts)
	hashes, vectors := p.numbers()
	for _, hash := range hashes {
		*hash, b = binary.LittleEndian.Uint64(b), b[8:]
	}
	for _, vector := range vectors {
		for i := range vector {
			vector[i], b = math.Float64frombits(binary.LittleEndian.Uint64(b)), b[8:]
		}
	}
	return nil
}

// Steady returns the value without the noise that exporters leave in a number's last digits.
// Short texts and integers stay as they are, since 1.10 may be a room and a long integer an id.
func (p Property) Steady() string {
	v := p.Value
	if len(v) < 5 || v[0] != '-' && v[0]-'0' > 9 || !strings.Contains(v, "e-") && (len(v) < 10 || !strings.Contains(v, ".")) {
		return v
	}
	n, err := strconv.ParseFloat(v, 64)
	switch {
	case err != nil:
		return v
	case math.Abs(n) < 1e-9:
		return "0"
	case math.Abs(n) >= 1e7:
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	return strconv.FormatFloat(n, 'g', 8, 64)
}
