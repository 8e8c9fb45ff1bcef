package ifc

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"bcfhub/domain"
)

// setReader decodes property sets from the kept instances.
type setReader struct {
	kept  *instances
	units *units
	used  []bool
	limit int64

	properties []domain.Property // of the set in hand
	visits     int               // to properties of that set
	// spent counts the text gone through. Sets share properties, so a small file could
	// otherwise unfold without end.
	spent int64
	// recent holds decoded properties by where their text is, which repeated ones share.
	recent [1 << 12]decodedProperty
}

type decodedProperty struct {
	at       instance // without its id
	property domain.Property
}

func (r *setReader) all(yield func(domain.PropertySet, error) bool) {
	r.spent = 0
	for i, used := range r.used {
		if !used {
			continue
		}
		set := r.read(i)
		if err := r.overspent(); err != nil {
			yield(domain.PropertySet{}, err)
			return
		}
		if !yield(set, nil) {
			return
		}
	}
}

// read decodes the set at a place among the kept instances. Its Properties last until the next call.
func (r *setReader) read(i int) domain.PropertySet {
	in := *r.kept.at(i)
	a := r.kept.attributes(in)
	set := domain.PropertySet{StepID: int64(in.id), Name: a[2].name(), Quantities: in.kind() == quantitySet}
	members := a[4]
	if set.Quantities {
		members = a[5]
	}
	r.properties, r.visits = r.properties[:0], 0
	r.addAll(members, "", 0)
	set.Properties = r.properties
	return set
}

func (r *setReader) overspent() error {
	if r.spent > r.limit {
		return domain.Errorf(domain.TooLarge, "The model's property sets come to more than %s. Export it with fewer properties, or in parts.", byteCount(r.limit))
	}
	return nil
}

// addAll flattens complex properties into names like "Layer / Thickness".
func (r *setReader) addAll(members value, path string, depth int) {
	for id := range members.refs() {
		if r.visits++; r.visits > maxSetProperties || r.spent > r.limit {
			return
		}
		i := r.kept.position(id)
		if i < 0 || r.kept.at(i).kind() < singleValue {
			continue
		}
		in := *r.kept.at(i)
		r.spent += int64(in.length) + int64(len(path))
		if k := in.kind(); k == complexProperty || k == complexQuantity {
			a := r.kept.attributes(in)
			inner := a[3]
			if k == complexQuantity {
				inner = a[2]
			}
			if depth < maxNesting {
				r.addAll(inner, path+a[0].name()+" / ", depth+1)
			}
			continue
		}
		in.id = 0
		slot := &r.recent[(in.offset*2654435761>>16+uint32(in.chunk))%uint32(len(r.recent))]
		if slot.at != in {
			*slot = decodedProperty{in, r.decode(in)}
		}
		p := slot.property
		p.Name = path + p.Name
		r.properties = append(r.properties, p)
	}
}

func (r *setReader) decode(in instance) domain.Property {
	a := r.kept.attributes(in)
	p := domain.Property{Name: a[0].name()}
	var typeName []byte
	unit := a[3]
	switch in.kind() {
	case singleValue, listValue:
		p.Value, typeName = show(a[2], 0)
	case enumeratedValue:
		p.Value, typeName = show(a[2], 0)
		unit = nil
	case boundedValue:
		p.Value, typeName = showBounds(a[3], a[2])
		unit = a[4]
	case tableValue:
		p.Value, unit = showTable(a[2], a[3]), nil
	case referenceValue:
		p.Value, unit = a[2].text(), nil
	default:
		p.Value, _ = show(a[3], 0)
		typeName, unit = []byte("IFC"+entities[in.entity].name+"MEASURE"), a[2]
	}
	if p.Value != "" {
		p.Unit = r.units.of(unit, typeName)
	}
	return p
}

// show returns a value as text, and its type if it names one.
func show(v value, depth int) (text string, typeName []byte) {
	name, inner, ok := v.typed()
	switch {
	case !ok || depth == maxNesting:
		return showSimple(v), nil
	case len(name) > 0:
		text, _ = show(inner, depth+1)
		return text, name
	}
	var list []byte
	for item := range v.items() {
		if text, typeName = show(item, depth+1); len(list) > 0 {
			list = append(list, ", "...)
		}
		if list = append(list, text...); len(list) > maxText {
			break
		}
	}
	return clean(list, maxText), typeName
}

func showSimple(v value) string {
	switch {
	case len(v) == 0 || v[0] == '$' || v[0] == '*':
		return ""
	case v[0] == '\'':
		return v.text()
	case string(v) == ".T.":
		return "True"
	case string(v) == ".F.":
		return "False"
	case string(v) == ".U.":
		return "Unknown"
	case v.enum() != "":
		return v.enum()
	}
	n, ok := v.number()
	if !ok || !slices.Contains(v, '.') {
		return clean(v, maxText) // an integer may be an id, so all its digits stay
	}
	// Twelve digits hide the noise of binary fractions, as in 2699.9999999999995.
	text := strconv.FormatFloat(n, 'g', 12, 64)
	if size := math.Abs(n); size == 0 {
		return "0"
	} else if size >= 1e12 && size < 1e18 {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	return text
}

func showBounds(lower, upper value) (string, []byte) {
	from, fromType := show(lower, 0)
	to, toType := show(upper, 0)
	switch {
	case from != "" && to != "":
		return from + " to " + to, fromType
	case from != "":
		return "at least " + from, fromType
	case to != "":
		return "at most " + to, toType
	}
	return "", nil
}

func showTable(defining, defined value) string {
	var rows []string
	results, size := slices.Collect(defined.items()), 0
	for key := range defining.items() {
		if len(rows) == len(results) || size > maxText {
			break
		}
		from, _ := show(key, 0)
		to, _ := show(results[len(rows)], 0)
		rows, size = append(rows, from+": "+to), size+len(from)+len(to)+4
	}
	return clean([]byte(strings.Join(rows, "; ")), maxText)
}
