// Package ifc reads IFC2X3, IFC4 and IFC4X3 files, plain or zipped. Each of its passes streams the
// file once: Read indexes the elements and skips all geometry, ReadSurvey finds the places, and
// Prints sums up each element for comparing revisions.
package ifc

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash/maphash"
	"io"

	"bcfhub/domain"
)

// Read indexes a .ifc or .ifczip file. A file that is foreign, cut off or past the limits gives
// a *domain.Error. The index does not refer to r.
func Read(r io.ReaderAt, size int64, limits Limits) (*domain.ModelIndex, error) {
	limits = limits.withDefaults()
	text, err := open(r, size)
	if err != nil {
		return nil, err
	}
	defer func() { _ = text.Close() }()
	if text.size > limits.Size {
		return nil, errTooLarge(limits.Size)
	}
	hash := sha256.New()
	f := &file{scanner: newScanner(io.TeeReader(text, hash), limits), foreign: map[uint32]string{}}
	f.kept.seed = maphash.MakeSeed()
	if err := f.read(); err != nil {
		return nil, err
	}
	f.header.Entry, f.header.PlainSize, f.header.PlainHash = text.entry, f.size, hex.EncodeToString(hash.Sum(nil))
	return buildIndex(f)
}

// file is what one pass over the text has kept.
type file struct {
	*scanner
	header   domain.ModelHeader
	kept     instances
	products int
	// foreign holds the keywords of objects that look like products of a class we do not know.
	foreign map[uint32]string
	// graph is set only for Prints.
	graph *graph
}

func (f *file) read() error {
	if err := f.fill(); err != nil {
		return err
	}
	if !startsAsSTEP(f.buf) {
		return foreignFile(f.buf)
	}
	inData := false
	for {
		statement, err := f.next()
		if errors.Is(err, io.EOF) {
			return f.finishEarly()
		} else if err != nil {
			return err
		}
		statement = trim(statement)
		switch {
		case inData && len(statement) > 0 && statement[0] == '#':
			err = f.readInstance(statement)
		case len(statement) == 0:
		case string(statement) == "END-ISO-10303-21":
			return f.finish()
		case string(statement) == "ENDSEC":
			inData = false
		case inData:
			err = f.damaged(statement)
		case hasPrefix(statement, "DATA"):
			inData, err = true, checkSchema(f.header.Schema)
		case statement[0] == '#':
			err = f.damaged(statement)
		default:
			readHeaderEntity(&f.header, statement)
		}
		if err != nil {
			return err
		}
	}
}

func (f *file) finish() error {
	if err := checkSchema(f.header.Schema); err != nil {
		return err
	}
	return f.drain()
}

// finishEarly allows only for a last line that lacks its semicolon.
func (f *file) finishEarly() error {
	if string(trim(f.buf[f.pos:])) == "END-ISO-10303-21" {
		return f.finish()
	}
	f.start = f.pos
	return domain.Errorf(domain.Invalid, "The file is cut off at line %d: END-ISO-10303-21 is missing. Copy or export it again.", f.line())
}

func (f *file) damaged(statement []byte) error {
	return domain.Errorf(domain.Invalid, "The file is damaged at line %d: %q is no IFC entity. Export the model again.", f.line(), clean(statement[:min(len(statement), 41)], 40))
}

// readInstance takes #id=KEYWORD(parameters).
func (f *file) readInstance(statement []byte) error {
	id, rest := cutNumber(statement[1:])
	rest = trimLeft(rest)
	bracket := bytes.IndexByte(rest, '(')
	if bracket < 1 || rest[0] != '=' || rest[len(rest)-1] != ')' {
		return f.damaged(statement)
	}
	keyword, parameters := trim(rest[1:bracket]), trimLeft(rest[bracket+1:len(rest)-1])
	if len(keyword) > 1 && keyword[1] >= 'a' {
		keyword = bytes.ToUpper(keyword)
	}
	if f.graph != nil && entityIndex[string(keyword)] == 0 {
		f.graph.add(id, keyword, parameters)
	}
	// Points, loops and faces, which are most of a file, start with a list. So do two kinds of unit.
	if id == 0 || len(parameters) == 0 || parameters[0] == '(' && !hasPrefix(keyword, "IFCUNIT") && !hasPrefix(keyword, "IFCDERIVED") {
		return nil
	}
	index, known := entityIndex[string(keyword)]
	switch k := entities[index].kind; {
	case !known && !isObject(keyword, parameters):
		return nil
	case !known && looksLikeProduct(keyword, parameters):
		f.foreign[id] = clean(keyword, maxName)
		f.products++
	case k == element || k == spatial || k == otherProduct:
		f.products++
	}
	if f.products > f.limits.Elements {
		return domain.Errorf(domain.TooLarge, "The model has more than %d elements. Export it in parts, such as one file per building or discipline.", f.limits.Elements)
	}
	f.kept.add(id, index, parameters)
	return nil
}

// isObject finds types, of which there are hundreds of classes, by their GlobalId.
func isObject(keyword, parameters []byte) bool {
	if parameters[0] != '\'' || hasPrefix(keyword, "IFCREL") {
		return false
	}
	return len(parameters) > 24 && parameters[23] == '\'' || bytes.HasSuffix(keyword, []byte("TYPE"))
}

// looksLikeProduct tests for a placement and a shape where IfcProduct has them.
func looksLikeProduct(keyword, parameters []byte) bool {
	a := splitAttributes(parameters, 0)
	return hasPrefix(keyword, "IFC") && a[5].ref() != 0 && a[6].ref() != 0
}
