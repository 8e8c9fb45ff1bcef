// Package bimjson reads and writes BIMJSON 0.2. It reads the form of the standard's text and that
// of its authors' samples, and writes the text's.
package bimjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"bcfhub/domain"
)

// MaxSize is the most bytes of one file.
const MaxSize = 32 << 20

const (
	// maxValues bounds memory: decoded, a value is many times the size of its text.
	maxValues = 3_000_000
	// maxArcs bounds what segments make of a file.
	maxArcs = 20_000
	// maxShared bounds the collection's own members, which each place keeps a copy of.
	maxShared   = 1024
	maxWarnings = 50
)

// Options say what the sender has stated beside the file.
type Options struct {
	// Flavor holds for features that state none themselves.
	Flavor domain.Flavor
	// Type, if set, is that of every object.
	Type domain.PlaceType
	// ID, if set, is given to an object that has none.
	ID string
}

type object = map[string]any

// reader keeps the first fault, so that its methods need return none.
type reader struct {
	Options
	err      error
	warnings []string
	arcs     int
}

func (r *reader) fail(path, format string, args ...any) {
	if r.err == nil {
		r.err = domain.Errorf(domain.Invalid, "%s: %s", path, fmt.Sprintf(format, args...))
	}
}

func (r *reader) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(r.warnings) < maxWarnings && !slices.Contains(r.warnings, text) {
		r.warnings = append(r.warnings, text)
	}
}

// Read returns the places of a collection, or of one feature or attribute. An error names the
// JSON path of its cause.
func Read(in io.Reader, options Options) (places []domain.PlaceObject, warnings []string, err error) {
	root, err := decode(in)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{Options: options}
	if kind := root["type"]; kind == "FeatureCollection" || kind == "AttributeCollection" || root["features"] != nil || root["attributes"] != nil && root["id"] == nil {
		places = r.collection(root)
	} else {
		places = []domain.PlaceObject{r.place(root, "$", "", kind == "Attribute")}
	}
	if r.err != nil {
		return nil, nil, r.err
	}
	return places, r.warnings, nil
}

func decode(in io.Reader) (object, error) {
	text, err := io.ReadAll(io.LimitReader(in, MaxSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > MaxSize || bytes.Count(text, []byte(",")) > maxValues {
		return nil, domain.Errorf(domain.TooLarge, "A BIMJSON file may have %d MB and %d values. Split it; the parts may come in any order.", MaxSize>>20, maxValues)
	}
	text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil || !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		return nil, domain.Errorf(domain.Invalid, "This is not UTF-8 text. Save it as JSON in UTF-8.")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var value any
	err = decoder.Decode(&value)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int(e.Offset), len(text))], []byte("\n"))
		return nil, domain.Errorf(domain.Invalid, "%s: this is not JSON: %v, on line %d.", pathOfFault(text), e, line)
	} else if err != nil {
		return nil, domain.Errorf(domain.Invalid, "The JSON is empty or cut off. Send the whole file.")
	}
	root, ok := value.(object)
	if !ok || len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return nil, domain.Errorf(domain.Invalid, "$: BIMJSON is one object. Send a FeatureCollection or an AttributeCollection.")
	}
	return root, nil
}

// pathOfFault finds where text stops being JSON, as it does at NaN.
func pathOfFault(text []byte) string {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var descend func(depth int) (path string, failed bool)
	descend = func(depth int) (string, bool) {
		open, err := decoder.Token()
		if _, nested := open.(json.Delim); !nested || depth > 32 {
			return "", err != nil || nested
		}
		for i := 0; decoder.More(); i++ {
			step := fmt.Sprintf("[%d]", i)
			if open == json.Delim('{') {
				name, err := decoder.Token()
				if err != nil {
					return "", true
				}
				step = fmt.Sprintf(".%.40s", name)
			}
			if rest, failed := descend(depth + 1); failed {
				return step + rest, true
			}
		}
		_, err = decoder.Token()
		return "", err != nil
	}
	path, _ := descend(0)
	return "$" + path
}

func (r *reader) collection(root object) (places []domain.PlaceObject) {
	if root["features"] == nil && root["attributes"] == nil {
		r.fail("$", "the collection has neither features nor attributes. Add the list.")
	}
	r.Flavor = takeFlavor(root, r.Flavor)
	stated := r.takeType(root, "$")
	seen := map[[2]string]string{}
	for _, list := range []string{"features", "attributes"} {
		for i, item := range r.list(take(root, list), "$."+list) {
			path := fmt.Sprintf("$.%s[%d]", list, i)
			p := r.place(r.object(item, path), path, stated, list == "attributes")
			key := [2]string{string(p.Type), p.ID}
			if first, ok := seen[key]; ok {
				r.fail(path+".id", "%s has this id too. Give each %s its own.", first, p.Type)
			}
			if r.err != nil {
				return nil
			}
			seen[key], places = path, append(places, p)
		}
	}
	// These describe the file, and would be untrue of another selection of its places.
	for _, name := range []string{"type", "bbox"} {
		delete(root, name)
	}
	if len(domain.JSONText(root)) > maxShared {
		r.warn("The collection's own members were left out, as they have more than %d bytes.", maxShared)
		return places
	}
	for i := range places {
		places[i].Collection = root
	}
	return places
}

func take(from object, name string) any {
	value := from[name]
	delete(from, name)
	return value
}

func (r *reader) object(value any, path string) object {
	o, ok := value.(object)
	if !ok {
		r.fail(path, "this must be an object, not %s.", shown(value))
		return object{}
	}
	return o
}

// list takes null for an empty list.
func (r *reader) list(value any, path string) []any {
	list, ok := value.([]any)
	if !ok && value != nil {
		r.fail(path, "this must be a list, not %s.", shown(value))
	}
	return list
}

func (r *reader) text(value any, path string) string {
	switch v := value.(type) {
	case nil:
	case string:
		return v
	case json.Number:
		return v.String()
	default:
		r.fail(path, "this must be text, not %s.", shown(value))
	}
	return ""
}

func shown(value any) string {
	text, _ := json.Marshal(value) // it was decoded from JSON
	return fmt.Sprintf("%.40s", text)
}
