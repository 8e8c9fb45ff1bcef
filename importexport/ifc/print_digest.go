package ifc

const (
	// maxDepth is far beyond the longest chains of cuts that steel detailing tools write.
	maxDepth = 10_000
	// A digest that took this many visits is kept. That bounds both the time that shared geometry
	// takes and the memory for what is kept.
	worthKeeping = 48
)

// digest stands for an instance and all that it refers to. Moving every 3D point in it by the same
// distance moves the anchor, and leaves the hash as it is.
type digest struct {
	hash     uint64
	anchor   triple
	anchored bool
}

// pinned is the digest of something whose points are in a coordinate system of its own.
func (d digest) pinned() digest { return digest{hash: d.relativeTo(triple{})} }

func (d digest) relativeTo(anchor triple) uint64 {
	if !d.anchored {
		return d.hash
	}
	return d.anchor.minus(anchor).mixInto(d.hash, lengthStep)
}

// unturned is the hash of axes, or of an operator, that at most shift.
var unturned = worldPose.hashAxes()

// digester works out shapes and placements from the graph.
type digester struct {
	*graph
	digests map[uint32]digest
	parents map[uint32]pose
	stack   []digest
	visits  int
	depth   int
	// spent counts the bytes of large indexed faces that have been gone through.
	spent int
}

func (d *digester) digest(id uint32) digest {
	d.visits++
	r := d.find(id)
	if r.form == nil || *r.form&busy != 0 || d.depth == maxDepth {
		return digest{}
	}
	switch *r.form {
	case point3:
		return digest{anchor: r.triple(), anchored: true}
	case point2:
		return digest{hash: r.triple().mixInto(2, lengthStep)}
	case direction:
		return digest{hash: r.triple().mixInto(3, turnStep)}
	case cloud:
		return digest{r.hash(), r.triple(), true}
	case axes:
		p := d.axes(r)
		if d.find(r.firstRefs()[0]).is(point2) {
			return digest{hash: p.origin.mixInto(p.hashAxes(), lengthStep)}
		}
		return digest{p.hashAxes(), p.origin, true}
	case shift:
		return d.shift(r)
	case placement:
		p := d.pose(id)
		return digest{hash: p.origin.mixInto(mix(p.hashAxes(), p.base), lengthStep)}
	case label, association, indexedFace:
		return digest{}
	}
	result, known := d.digests[id]
	if known {
		return result
	}
	if r.is(triangleSet) || r.is(faceSet) {
		if result = d.mesh(r); len(r.body) >= worthKeeping {
			d.digests[id] = result
		}
		return result
	}
	f, visits, base := *r.form, d.visits, len(d.stack)
	*r.form |= busy
	d.depth++
	bodiesOnly := f == productShape && d.hasBody(r)
	for ref := range r.refs() {
		if !bodiesOnly || !d.find(ref).is(sketch) {
			part := d.digest(ref)
			d.stack = append(d.stack, part)
		}
	}
	d.depth--
	*r.form = f
	result, d.stack = join(f, r.hash(), d.stack[base:]), d.stack[:base]
	if d.visits-visits >= worthKeeping {
		d.digests[id], d.visits = result, visits
	}
	return result
}

func (d *digester) hasBody(r record) bool {
	for ref := range r.refs() {
		if !d.find(ref).is(sketch) {
			return true
		}
	}
	return false
}

// join makes one digest of an instance's own hash and those of its references. Wrappers that add
// nothing leave no trace, since exporters map a shape or not by how often it occurs.
func join(f form, hash uint64, parts []digest) digest {
	switch {
	case f == productShape && len(parts) == 1:
		return parts[0]
	case f == productShape:
		hash = 0
	case f == shapeMap && len(parts) == 2 && parts[0].pinned() == (digest{hash: unturned, anchored: true}).pinned():
		return parts[1]
	case f == mappedItem && len(parts) == 2 && parts[1].hash == unturned && parts[0].anchored:
		return digest{parts[0].hash, parts[0].anchor.plus(parts[1].anchor), true}
	case f == mappedItem && len(parts) == 2:
		parts[0] = parts[0].pinned()
	case f == items && len(parts) == 1:
		return parts[0]
	}
	var whole digest
	for _, part := range parts {
		if part.anchored && !whole.anchored {
			whole = part
		} else if part.anchored {
			whole.anchor = whole.anchor.least(part.anchor)
		}
	}
	var sum, previous uint64
	if f == ring && len(parts) > 0 {
		previous = parts[len(parts)-1].relativeTo(whole.anchor)
	}
	for _, part := range parts {
		switch h := part.relativeTo(whole.anchor); f {
		case unordered, items, productShape, sketch:
			sum += h
		case ring:
			sum, previous = sum+mix(previous, h), h
		default:
			sum = mix(sum, h)
		}
	}
	whole.hash = mix(hash, sum)
	return whole
}

func (d *digester) direction(id uint32, otherwise triple) triple {
	if r := d.find(id); r.is(direction) {
		if t := r.triple().unit(); t != (triple{}) {
			return t
		}
	}
	return otherwise
}

func (d *digester) point(id uint32) triple {
	if r := d.find(id); r.is(point2) || r.is(point3) {
		return r.triple()
	}
	return triple{}
}

func (d *digester) axes(r record) pose {
	refs := r.firstRefs()
	return newPose(d.point(refs[0]), d.direction(refs[1], alongZ), d.direction(refs[2], alongX))
}

func (d *digester) shift(r record) digest {
	refs := r.firstRefs()
	p := newPose(d.point(refs[2]), d.direction(refs[3], alongZ), d.direction(refs[0], alongX))
	hash := p.hashAxes()
	if mirrored := p.z.cross(p.x).dot(d.direction(refs[1], alongY)) < 0; mirrored {
		hash = mix(hash, 1)
	}
	return digest{hash, p.origin, true}
}

// pose follows an object's placement up to the world.
func (d *digester) pose(id uint32) pose {
	r := d.find(id)
	if r.form == nil || *r.form&busy != 0 || d.depth == maxDepth {
		return worldPose
	}
	if *r.form != placement {
		return pose{x: alongX, z: alongZ, base: d.digest(id).pinned().hash}
	}
	refs := r.firstRefs()
	parent, known := d.parents[refs[0]]
	if !known {
		*r.form |= busy
		d.depth++
		parent = d.pose(refs[0])
		d.depth--
		*r.form, d.parents[refs[0]] = placement, parent
	}
	if own := d.find(refs[1]); own.is(axes) {
		return parent.within(d.axes(own))
	}
	return parent
}
