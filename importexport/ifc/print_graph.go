package ifc

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// form says what a record of the graph holds, and how its digest is made.
type form uint8

const (
	ordered   form = iota + 1 // a hash of the instance's own values, then its references
	unordered                 // the same, where the references are a set
	ring                      // the same, where they may start anywhere
	shapeMap                  // the same, for a representation map, and a use of one
	mappedItem
	productShape // the same, for all of a product's representations
	items        // the same, for a representation
	sketch       // the same, for one that is no body, such as an axis or a box
	cloud        // a hash of points relative to their anchor, the anchor, and a short hash of each
	point2       // three numbers, as for the next two
	point3
	direction
	axes        // references to location, Z and X; 0 where left out
	shift       // references to X, Y, origin and Z of an operator that does not scale
	placement   // references to the parent and the axes
	triangleSet // see putMesh
	faceSet
	indexedFace // see putLoops
	label       // the name of a material or classification
	association // references to that, then to the objects that have it

	busy form = 0x80 // set while a walk is inside the record, to stop at circles
)

const (
	// grain is what coordinates are kept to, in metres or parts of a unit vector: far finer than what is compared.
	grain = 1e-8
	// A record's address is its page, and its offset there in this many bits.
	pageBits = 20
)

// graph keeps the instances that the index passes over, each boiled down to a few bytes.
// References may point forward, so nothing is worked out until the file has been read.
type graph struct {
	metre float64 // in one length unit
	pages [][]byte
	count int
	last  uint32 // the highest id
	// keys are id<<32 | address, sorted. starts[id>>shift] is where such ids begin among them.
	keys   []uint64
	starts []uint32
	shift  int

	associations []uint32
	body         []byte   // of the record in hand
	points       []triple // of the cloud in hand
}

func (g *graph) add(id uint32, keyword, parameters []byte) {
	r, known := rules[string(keyword)]
	if id == 0 || r.skip || !known && hasPrefix(keyword, "IFCREL") {
		return
	}
	g.body = append(g.body[:0], 0)
	g.body[0] = byte(g.encode(id, r, keyword, parameters))
	last := len(g.pages) - 1
	if need := len(g.body) + 2*binary.MaxVarintLen32; last < 0 || len(g.pages[last])+need > 1<<pageBits {
		g.pages = append(g.pages, make([]byte, 0, max(need, 1<<pageBits)))
		last++
	}
	g.pages[last] = append(binary.AppendUvarint(binary.AppendUvarint(g.pages[last], uint64(id)), uint64(len(g.body))), g.body...)
	g.count, g.last = g.count+1, max(g.last, id)
}

// full tells whether 32 bits can no longer address the records.
func (g *graph) full() bool { return len(g.pages) > 1<<(32-pageBits) }

// seal readies the graph for find.
func (g *graph) seal() {
	g.keys = make([]uint64, 0, g.count)
	for number, page := range g.pages {
		for at := 0; at < len(page); {
			id, n := binary.Uvarint(page[at:])
			length, m := binary.Uvarint(page[at+n:])
			g.keys = append(g.keys, id<<32|uint64(number<<pageBits|(at+n)))
			at += n + m + int(length)
		}
	}
	slices.Sort(g.keys)
	g.shift = max(0, bits.Len32(g.last)-bits.Len(uint(g.count))+3)
	g.starts = make([]uint32, g.last>>g.shift+2)
	for _, key := range g.keys {
		g.starts[key>>32>>g.shift+1]++
	}
	for i := 1; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
}

// record is an instance in the graph. The zero record stands for one that is absent.
type record struct {
	id   uint32
	form *form
	body []byte
}

func (g *graph) find(id uint32) record {
	if id == 0 || id > g.last {
		return record{}
	}
	near := g.keys[g.starts[id>>g.shift]:g.starts[id>>g.shift+1]]
	i, _ := slices.BinarySearch(near, uint64(id)<<32)
	if i == len(near) || uint32(near[i]>>32) != id {
		return record{}
	}
	b := g.pages[uint32(near[i])>>pageBits][near[i]&(1<<pageBits-1):]
	length, n := binary.Uvarint(b)
	return record{id, (*form)(&b[n]), b[n+1 : n+int(length)]}
}

func (r record) is(f form) bool { return r.form != nil && *r.form == f }

// hashed tells whether the body starts with a hash.
func (r record) hashed() bool {
	return r.form != nil && (*r.form&^busy <= cloud || *r.form == association)
}

func (r record) hash() uint64 { return binary.LittleEndian.Uint64(r.body) }

func (r record) rest() []byte {
	if r.hashed() {
		return r.body[8:]
	}
	return r.body
}

func (r record) triple() (t triple) {
	b := r.rest()
	for i := range t {
		n, size := binary.Varint(b)
		t[i], b = float64(n)*grain, b[size:]
	}
	return t
}

func (r record) refs() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for b := r.rest(); len(b) > 0; {
			delta, size := binary.Varint(b)
			if b = b[size:]; !yield(uint32(int64(r.id) + delta)) {
				return
			}
		}
	}
}

// firstRefs returns the references of a record that has them in fixed places.
func (r record) firstRefs() (refs [4]uint32) {
	i := 0
	for ref := range r.refs() {
		if refs[i], i = ref, i+1; i == len(refs) {
			break
		}
	}
	return refs
}
