package ifc

import "encoding/binary"

// A mesh is hashed by the points of its faces and not by their indices, since exporters list points,
// faces and the corners of a face in another order from one export to the next.

// largeFace is the size of record from which a face counts against digester.spent.
const largeFace = 256

func (g *graph) putCloud(parameters []byte) {
	list, _ := cutValue(parameters)
	var anchor triple
	g.points = g.points[:0]
	for item := range list.items() {
		p, _ := readTriple(item)
		if p = p.times(g.metre); len(g.points) == 0 {
			anchor = p
		}
		g.points, anchor = append(g.points, p), anchor.least(p)
	}
	at := len(g.body)
	g.body = append(g.body, make([]byte, 8)...)
	g.putTriple(anchor)
	var all uint64
	for _, p := range g.points {
		hash := p.minus(anchor).mixInto(0, lengthStep)
		all, g.body = mix(all, hash), binary.LittleEndian.AppendUint32(g.body, uint32(hash))
	}
	binary.LittleEndian.PutUint64(g.body[at:], all)
}

// putMesh writes a reference to the points, PnIndex as one loop, and then triangles as loops or references to faces.
func (g *graph) putMesh(id uint32, f form, a attributes) {
	faces, through := a[2], a[3]
	if f == triangleSet {
		faces, through = a[3], a[4]
	}
	g.putRef(id, a[0].ref())
	// The first release of IFC4 has the normals' indices, a list of lists, where PnIndex now is.
	if _, inner, _ := through.typed(); len(inner) > 0 && inner[0] != '(' {
		g.putLoops(through)
	} else {
		g.body = append(g.body, 0)
	}
	if f == triangleSet {
		g.putLoops(faces)
		return
	}
	for face := range faces.refs() {
		g.putRef(id, face)
	}
}

// putLoops writes the indices of each innermost list, which count from 1, and a 0 after them.
func (g *graph) putLoops(b []byte) {
	var n uint32
	open := false
	for _, c := range b {
		switch {
		case c-'0' <= 9:
			n = n*10 + uint32(c-'0')
		case n != 0:
			g.body, n, open = binary.AppendUvarint(g.body, uint64(n)), 0, true
		}
		if c == ')' && open {
			g.body, open = append(g.body, 0), false
		}
	}
}

// cutIndex gives 0 at the end of a loop, and of b.
func cutIndex(b []byte) (index uint64, rest []byte) {
	index, size := binary.Uvarint(b)
	if size <= 0 {
		return 0, nil
	}
	return index, b[size:]
}

// corners finds the hashes of a mesh's points.
type corners struct {
	hashes  []byte
	through []uint32
}

func (c corners) at(index uint64) uint64 {
	if index <= uint64(len(c.through)) {
		index = uint64(c.through[index-1])
	}
	if index == 0 || index > uint64(len(c.hashes)/4) {
		return 0
	}
	return uint64(binary.LittleEndian.Uint32(c.hashes[4*(index-1):]))
}

// sumLoops sums the hashes of loops, each made of its edges.
func (c corners) sumLoops(b []byte) (sum uint64) {
	for len(b) > 0 {
		var index uint64
		if index, b = cutIndex(b); index == 0 {
			continue
		}
		first := c.at(index)
		previous, edges := first, uint64(0)
		for index, b = cutIndex(b); index != 0; index, b = cutIndex(b) {
			next := c.at(index)
			previous, edges = next, edges+mix(previous, next)
		}
		sum += mix(0, edges+mix(previous, first))
	}
	return sum
}

func (d *digester) mesh(r record) digest {
	delta, size := binary.Varint(r.body)
	points := d.find(uint32(int64(r.id) + delta))
	if !points.is(cloud) {
		return digest{}
	}
	c := corners{hashes: points.rest()}
	for range 3 {
		_, c.hashes = cutIndex(c.hashes) // the anchor
	}
	index, rest := cutIndex(r.body[size:])
	for ; index != 0; index, rest = cutIndex(rest) {
		c.through = append(c.through, uint32(index))
	}
	result := digest{anchor: points.triple(), anchored: true}
	if r.is(triangleSet) {
		result.hash = c.sumLoops(rest)
		return result
	}
	for ref := range (record{id: r.id, body: rest}).refs() {
		face := d.find(ref)
		if !face.is(indexedFace) {
			continue
		}
		// A face belongs to one set. A file that uses large ones over and over must not take for ever.
		if len(face.body) > largeFace {
			if d.spent += len(face.body); d.spent > 8*len(d.pages)<<pageBits {
				continue
			}
		}
		result.hash += c.sumLoops(face.body)
	}
	return result
}
