package ifc

import (
	"bytes"
	"iter"
	"math"
	"strconv"
)

// value is one parameter as the file writes it. Asking for what it is not gives the zero result,
// so an instance with missing or odd attributes needs no case of its own.
type value []byte

// attributes are the first parameters of an instance. The index needs none beyond the tenth.
type attributes [10]value

// splitAttributes takes parameters that start with the attribute at first.
func splitAttributes(parameters []byte, first int) (a attributes) {
	for i := first; i < len(a) && len(parameters) > 0; i++ {
		a[i], parameters = cutValue(parameters)
	}
	return a
}

// cutValue splits at the first comma outside strings and brackets.
func cutValue(b []byte) (first value, rest []byte) {
	depth := 0
	for i := 0; i < len(b); i++ {
		switch b[i] {
		case '\'':
			i = closingQuote(b, i)
		case '(':
			depth++
		case ')':
			depth--
		case ',':
			if depth == 0 {
				return trim(b[:i]), b[i+1:]
			}
		}
	}
	return trim(b), nil
}

func trimLeft(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	return b
}

func trim(b []byte) []byte {
	for len(b) > 0 && b[len(b)-1] <= ' ' {
		b = b[:len(b)-1]
	}
	return trimLeft(b)
}

// cutNumber reads the digits that b starts with. It gives 0 if they do not fit in 32 bits.
func cutNumber(b []byte) (id uint32, rest []byte) {
	var n uint64
	i := 0
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		if n = n*10 + uint64(b[i]-'0'); n > math.MaxUint32 {
			return 0, b
		}
	}
	return uint32(n), b[i:]
}

// typed splits NAME(inner). For a list the name is empty.
func (v value) typed() (name []byte, inner value, ok bool) {
	if len(v) < 2 || v[0] == '\'' || v[len(v)-1] != ')' {
		return nil, nil, false
	}
	name, inner, ok = bytes.Cut(v[:len(v)-1], []byte("("))
	return trim(name), trim(inner), ok
}

// items yields the members of a list.
func (v value) items() iter.Seq[value] {
	return func(yield func(value) bool) {
		_, rest, _ := v.typed()
		for len(rest) > 0 {
			var item value
			if item, rest = cutValue(rest); !yield(item) {
				return
			}
		}
	}
}

func (v value) ref() uint32 {
	if len(v) == 0 || v[0] != '#' {
		return 0
	}
	id, _ := cutNumber(v[1:])
	return id
}

// refs yields every reference in a value, be it one, a list or a typed list.
func (v value) refs() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, c := range v {
			if c == '#' && !yield(v[i:].ref()) {
				return
			}
		}
	}
}

func (v value) number() (float64, bool) {
	if len(v) == 0 || v[0] == '$' {
		return 0, false
	}
	n, err := strconv.ParseFloat(string(v), 64)
	return n, err == nil && !math.IsNaN(n) && !math.IsInf(n, 0)
}

// enum returns X for .X.
func (v value) enum() string {
	if len(v) < 3 || v[0] != '.' || v[len(v)-1] != '.' {
		return ""
	}
	return clean(v[1:len(v)-1], maxName)
}

func (v value) text() string { return v.decoded(maxText) }

func (v value) name() string { return v.decoded(maxName) }

func (v value) decoded(limit int) string {
	if len(v) < 2 || v[0] != '\'' {
		return ""
	}
	// No character takes more than 12 bytes to write.
	return decodeString(v[1:min(len(v)-1, 12*limit)], limit)
}
