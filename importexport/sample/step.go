package sample

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// The kinds of STEP parameter that are not Go's own.
type (
	ref     int    // an instance; 0 is unset
	enum    string // "" is unset
	literal string // written as it is
)

// stepWriter writes the instances of an ISO 10303-21 file.
type stepWriter struct {
	out    bytes.Buffer
	count  int
	shared map[string]ref
}

// add writes an instance.
func (w *stepWriter) add(entity string, parameters ...any) ref {
	w.count++
	fmt.Fprintf(&w.out, "#%d=IFC%s%s;\n", w.count, strings.ToUpper(entity), stepValue(parameters))
	return ref(w.count)
}

// share is add for an instance that any number of others may refer to: it is written once.
func (w *stepWriter) share(entity string, parameters ...any) ref {
	key := entity + stepValue(parameters)
	if w.shared[key] == 0 {
		w.shared[key] = w.add(entity, parameters...)
	}
	return w.shared[key]
}

func stepValue(value any) string {
	switch v := value.(type) {
	case literal:
		return string(v)
	case ref:
		if v != 0 {
			return "#" + strconv.Itoa(int(v))
		}
	case enum:
		if v != "" {
			return "." + string(v) + "."
		}
	case string:
		if v != "" {
			return stepString(v)
		}
	case bool:
		return map[bool]string{true: ".T.", false: ".F."}[v]
	case int:
		return strconv.Itoa(v)
	case float64:
		return strings.TrimRight(strconv.FormatFloat(round(v), 'f', 6, 64), "0")
	case vec:
		return stepValue([]any{v.x, v.y, v.z})
	case []any:
		items := make([]string, len(v))
		for i, item := range v {
			items[i] = stepValue(item)
		}
		return "(" + strings.Join(items, ",") + ")"
	}
	return "$"
}

func stepString(s string) string {
	text := []byte{'\''}
	for _, r := range s {
		switch {
		case r > '~':
			text = fmt.Appendf(text, `\X2\%04X\X0\`, r)
		case r == '\'' || r == '\\':
			text = append(text, byte(r), byte(r))
		default:
			text = append(text, byte(r))
		}
	}
	return string(text) + "'"
}

func list(items ...any) []any { return items }
