package ifc

import (
	"bytes"
	"hash/maphash"
)

const chunkSize = 256 << 10

// instance locates the parameters of one kept instance. It holds no pointer, so millions of them
// cost the garbage collector nothing.
type instance struct {
	id             uint32
	entity         uint16
	chunk          uint16
	offset, length uint32
}

func (in instance) kind() kind { return entities[in.entity].kind }

// instances keeps the text of the few instances that the index needs. References may point
// forward, so nothing is resolved until the file has been read.
type instances struct {
	instanceList
	chunks [][]byte
	// recent finds properties that were seen before, so that their text is kept once.
	recent [1 << 14]instance
	seed   maphash.Seed
}

func (s *instances) add(id uint32, entity uint16, parameters []byte) {
	in := instance{id: id, entity: entity}
	for range in.kind().unread() {
		_, parameters = cutValue(parameters)
	}
	if in.kind() < singleValue {
		s.store(&in, parameters)
	} else {
		seen := &s.recent[maphash.Bytes(s.seed, parameters)%uint64(len(s.recent))]
		if !bytes.Equal(s.parameters(*seen), parameters) {
			s.store(seen, parameters)
		}
		in.chunk, in.offset, in.length = seen.chunk, seen.offset, seen.length
	}
	s.push(in)
}

func (s *instances) store(in *instance, parameters []byte) {
	last := len(s.chunks) - 1
	if last < 0 || len(parameters) > cap(s.chunks[last])-len(s.chunks[last]) {
		// Chunks grow slowly, so that 16 bits number enough of them for any file.
		s.chunks = append(s.chunks, make([]byte, 0, max(len(parameters), chunkSize*(1+len(s.chunks)/256))))
		last++
	}
	in.chunk, in.offset, in.length = uint16(last), uint32(len(s.chunks[last])), uint32(len(parameters))
	s.chunks[last] = append(s.chunks[last], parameters...)
}

func (s *instances) parameters(in instance) []byte {
	if in.length == 0 {
		return nil
	}
	return s.chunks[in.chunk][in.offset:][:in.length]
}

func (s *instances) attributes(in instance) attributes {
	return splitAttributes(s.parameters(in), in.kind().unread())
}

// find returns the kind and attributes of an instance, or unknown if it was not kept.
func (s *instances) find(id uint32) (kind, attributes) {
	if i := s.position(id); i >= 0 {
		return s.at(i).kind(), s.attributes(*s.at(i))
	}
	return unknown, attributes{}
}
