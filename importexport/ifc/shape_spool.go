package ifc

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"sort"
)

const (
	blockBits = 12
	blockSize = 1 << blockBits
	// cachedBlocks make 8 MB. A model with less geometry than that never touches the disk.
	cachedBlocks = 2048
	// maxBlocks is what the 32 bits of an address can number.
	maxBlocks = 1 << (32 - blockBits)
)

// spool holds the text of geometric instances, which is most of a file, for look-up by id. What
// does not fit in its cache goes to a temporary file.
type spool struct {
	index    [][]spooled // in pages, so that it grows without copies
	unsorted bool
	last     int // the page last looked in

	open    []byte  // the block that is being filled
	ends    []int64 // of each block in the file
	cache   [cachedBlocks]cachedBlock
	file    *os.File
	pending []byte // not yet written to the file
	err     error
}

type spooled struct{ id, address uint32 }

type cachedBlock struct {
	number int
	text   []byte
}

func (s *spool) add(id uint32, entity byte, parameters []byte) {
	if len(s.open) > 0 && len(s.open)+len(parameters)+1+binary.MaxVarintLen32 > blockSize {
		s.endBlock()
	}
	if len(s.ends) == maxBlocks || s.err != nil {
		return
	}
	if s.open == nil {
		s.open = make([]byte, 0, blockSize)
	}
	n := len(s.index)
	if n > 0 && id < s.index[n-1][len(s.index[n-1])-1].id {
		s.unsorted = true
	}
	if n == 0 || len(s.index[n-1]) == pageSize {
		s.index, n = append(s.index, make([]spooled, 0, pageSize)), n+1
	}
	s.index[n-1] = append(s.index[n-1], spooled{id, uint32(len(s.ends))<<blockBits | uint32(len(s.open))})
	s.open = append(binary.AppendUvarint(append(s.open, entity), uint64(len(parameters))), parameters...)
}

func (s *spool) size() int64 {
	if len(s.ends) == 0 {
		return 0
	}
	return s.ends[len(s.ends)-1]
}

func (s *spool) endBlock() {
	number := len(s.ends)
	s.ends = append(s.ends, s.size()+int64(len(s.open)))
	if s.file == nil && number < cachedBlocks && s.size() <= cachedBlocks*blockSize {
		s.cache[number], s.open = cachedBlock{number, s.open}, nil
		return
	}
	if s.file == nil {
		if s.file, s.err = os.CreateTemp("", "bcfhub-geometry-"); s.err != nil {
			return
		}
		// Where a file can be unlinked while open, not even a crash leaves it behind.
		_ = os.Remove(s.file.Name())
		for _, block := range s.cache[:number] {
			s.write(block.text)
		}
	}
	s.write(s.open)
	s.open = s.open[:0]
}

func (s *spool) write(text []byte) {
	if s.pending = append(s.pending, text...); len(s.pending) >= 256<<10 || text == nil {
		_, err := s.file.Write(s.pending)
		s.pending, s.err = s.pending[:0], cmp.Or(s.err, err)
	}
}

// seal readies the spool for get.
func (s *spool) seal() {
	if len(s.open) > 0 && s.err == nil {
		s.endBlock()
	}
	if s.file != nil {
		s.write(nil)
	}
	if s.unsorted {
		all := slices.Concat(s.index...)
		slices.SortFunc(all, func(a, b spooled) int { return cmp.Compare(a.id, b.id) })
		s.index = slices.Collect(slices.Chunk(all, pageSize))
	}
}

// get returns entity 0 for an instance that was not added. The text stays valid.
func (s *spool) get(id uint32) (entity byte, parameters []byte) {
	if len(s.index) == 0 || s.err != nil {
		return 0, nil
	}
	page := s.index[s.last]
	if id < page[0].id || id > page[len(page)-1].id {
		s.last = max(0, sort.Search(len(s.index), func(i int) bool { return s.index[i][0].id > id })-1)
		page = s.index[s.last]
	}
	i := sort.Search(len(page), func(i int) bool { return page[i].id >= id })
	if i == len(page) || page[i].id != id {
		return 0, nil
	}
	block := s.block(int(page[i].address >> blockBits))
	if s.err != nil {
		return 0, nil
	}
	record := block[page[i].address%blockSize:]
	length, n := binary.Uvarint(record[1:])
	return record[0], record[1+n:][:length]
}

func (s *spool) block(number int) []byte {
	cached := &s.cache[number%cachedBlocks]
	if cached.text != nil && cached.number == number {
		return cached.text
	}
	var start int64
	if number > 0 {
		start = s.ends[number-1]
	}
	text := make([]byte, s.ends[number]-start)
	// A block of one long instance is not worth its room in the cache.
	if _, s.err = s.file.ReadAt(text, start); len(text) <= 4*blockSize {
		*cached = cachedBlock{number, text}
	}
	return text
}

func (s *spool) close() error {
	if s.file == nil {
		return s.err
	}
	err := s.file.Close()
	_ = os.Remove(s.file.Name()) // mostly gone already
	return errors.Join(s.err, err)
}
