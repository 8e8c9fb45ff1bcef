package bcfxml

import (
	"slices"
	"strconv"
	"strings"

	"bcfhub/domain"
)

const schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"

// walk visits the known nodes under root with their paths. A path starts at the nearest node that
// has a role, so it still leads there after a list was edited or a misplaced element was moved.
// Paths are stored: their spelling must not change.
func walk(root *node, visit func(path string, n *node)) {
	seen := map[string]int{}
	var step func(path string, n *node)
	step = func(path string, n *node) {
		switch {
		case n.key != "":
			path = n.role + "[" + shorten(n.key, 200) + "]"
		case n.role != "":
			path = n.role
		default:
			path += "/" + strings.ToLower(n.name)
		}
		if seen[path]++; seen[path] > 1 {
			path += "#" + strconv.Itoa(seen[path])
		}
		visit(path, n)
		for c := n.first; c != nil; c = c.next {
			if c.state == known {
				step(path, c)
			}
		}
	}
	step("", root)
}

// foreignAttribute tells an attribute worth keeping from the plumbing of namespaces and schemas.
func (n *node) foreignAttribute(a attribute) bool {
	return !a.known && a.prefix != "xmlns" && (a.prefix != "" || a.name != "xmlns") &&
		a.prefix != "xsi" && (a.prefix == "" || n.namespace(a.prefix) != schemaInstance)
}

func (n *node) hasForeign() bool {
	for c := n.first; c != nil; c = c.next {
		if c.state == foreign || c.state == known && c.hasForeign() {
			return true
		}
	}
	return slices.ContainsFunc(n.attrs, n.foreignAttribute)
}

// namespace returns what a prefix is bound to at n, or "".
func (n *node) namespace(prefix string) string {
	for ; n != nil; n = n.parent {
		if uri := n.bindings[prefix]; uri != "" {
			return uri
		}
	}
	return ""
}

func (n *node) addAttribute(a attribute) {
	if n.attrs = append(n.attrs, a); a.prefix == "xmlns" {
		if n.bindings == nil {
			n.bindings = map[string]string{}
		}
		n.bindings[a.name] = a.value
	}
}

// binding is namespace, with a stand-in for a prefix that the file forgot to declare.
func (n *node) binding(prefix string) string {
	if prefix == "" || prefix == "xml" || prefix == "xmlns" {
		return ""
	}
	if uri := n.namespace(prefix); uri != "" {
		return strings.Clone(uri)
	}
	return "urn:undeclared:" + prefix
}

// standalone prints n with the namespace declarations that it inherits and uses.
func (n *node) standalone() string {
	parent := n.parent
	n.parent = nil
	var declare func(c *node)
	declare = func(c *node) {
		prefixes := []string{c.prefix}
		for _, a := range c.attrs {
			prefixes = append(prefixes, a.prefix)
		}
		for _, prefix := range prefixes {
			if prefix == "" || len(n.attrs) >= maxAttributes || c.namespace(prefix) != "" {
				continue
			}
			if uri := parent.binding(prefix); uri != "" && !n.hasAttribute("xmlns", prefix) {
				n.addAttribute(attribute{prefix: "xmlns", name: prefix, value: uri})
			}
		}
		for c = c.first; c != nil; c = c.next {
			declare(c)
		}
	}
	declare(n)
	n.parent = parent
	return string(n.verbatim(nil))
}

func (n *node) hasAttribute(prefix, name string) bool {
	return slices.ContainsFunc(n.attrs, func(a attribute) bool { return a.prefix == prefix && a.name == name })
}

// keepUnknown adds to kept what has not been looked up under root, and settles root.
func (s *source) keepUnknown(kept *domain.Unknown, root *node) *domain.Unknown {
	if root == nil {
		return kept
	}
	defer func() { root.state = settled }()
	if !root.hasForeign() {
		return kept
	}
	keep := func(at *node, what string, u domain.UnknownNode) {
		if kept == nil {
			kept = &domain.Unknown{Version: s.version}
		}
		kept.Nodes = append(kept.Nodes, u)
		s.spend(recordBytes + len(u.Path) + len(u.Namespace) + len(u.Value))
		s.warn(at, "%s is not part of BCF; it is kept for exports to BCF %s", what, s.version)
	}
	walk(root, func(path string, n *node) {
		for _, a := range n.attrs {
			if name := strings.Clone(qualified(a.prefix, a.name)); n.foreignAttribute(a) && !s.stopped() {
				keep(n, "the attribute "+name, domain.UnknownNode{
					Path: path, Namespace: n.binding(a.prefix), Attribute: name, Value: strings.Clone(a.value),
				})
			}
		}
		var read []string
		for c := n.first; c != nil && !s.stopped(); c = c.next {
			switch again := slices.ContainsFunc(read, c.is); {
			case c.state == foreign && again:
				s.warn(c, "<%s> is given twice; the first one counts", c.name)
			case c.state == foreign:
				keep(c, "<"+qualified(c.prefix, c.name)+">", domain.UnknownNode{Path: path, Value: c.standalone()})
			case !again && len(read) < 64:
				read = append(read, c.name)
			}
		}
	})
	return kept
}

// restoreUnknown puts kept XML back into the trees that it came from, and settles them.
func (e *encoder) restoreUnknown(kept *domain.Unknown, roots ...*node) {
	switch {
	case kept == nil || len(kept.Nodes) == 0:
	case kept.Version != e.version:
		e.note("XML outside the standard came in BCF %s and goes out only in that version; it is left out", kept.Version)
	default:
		places := map[string]*node{}
		for _, root := range roots {
			walk(root, func(path string, n *node) { places[path] = n })
		}
		for _, u := range kept.Nodes {
			if place := places[u.Path]; place == nil || !place.restore(u) {
				e.note("XML outside the standard is left out, because the element that held it is gone")
			}
		}
	}
	for _, root := range roots {
		root.state = settled
	}
}

// restore parses what it is given: it has been in a database since it was read.
func (n *node) restore(u domain.UnknownNode) bool {
	if u.Attribute == "" {
		limits := Limits{XMLNodes: len(u.Value), XMLDepth: 10_000}
		c, err := parse(legalize(u.Value), limits, func(int, string, ...any) {})
		if err != nil || n.text != "" {
			return false
		}
		n.adopt(c)
		return true
	}
	p := parser{src: u.Attribute}
	prefix, name := p.name()
	if name == "" || p.pos < len(p.src) || n.hasAttribute(prefix, name) || len(n.attrs)+2 > maxAttributes {
		return false
	}
	if prefix != "" && u.Namespace != "" && !n.hasAttribute("xmlns", prefix) {
		n.attrs = append(n.attrs, attribute{prefix: "xmlns", name: prefix, value: u.Namespace})
	}
	n.attrs = append(n.attrs, attribute{prefix: prefix, name: name, value: u.Value})
	return true
}
