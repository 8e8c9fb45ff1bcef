package bcfxml

import (
	"iter"
	"strings"
)

// node is an XML element, in a tree that was parsed or is being built. Looking a node up marks it
// as known, so that what is left afterwards is what the standard does not define. The methods that
// look up accept a nil node.
type node struct {
	prefix, name string
	attrs        []attribute
	bindings     map[string]string // the namespaces that attrs declare, by prefix
	text, tail   string            // the text before the first child, and after the end tag

	parent, first, last, next *node

	// role and key name the node by what it is, wherever the file put it. See walk.
	role, key string
	line      int32
	state     nodeState
	optional  bool // not printed while empty
}

type nodeState uint8

const (
	foreign nodeState = iota // not defined by the standard, as far as is known
	known
	settled // dealt with whole: left out, or the business of another owner
)

type attribute struct {
	prefix, name, value string
	known               bool
}

func qualified(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + ":" + name
}

func sameName(a, b string) bool { return len(a) == len(b) && (a == b || strings.EqualFold(a, b)) }

// is matches in any letter case and in the parent's namespace: a vendor's <x:Title> is no Title.
func (n *node) is(name string) bool {
	return sameName(n.name, name) && (n.prefix == "" || n.parent == nil || n.prefix == n.parent.prefix)
}

func (n *node) peek(name string) *node {
	if n == nil {
		return nil
	}
	c := n.first
	for c != nil && !c.is(name) {
		c = c.next
	}
	return c
}

func (n *node) child(name string) *node {
	c := n.peek(name)
	if c != nil {
		c.state = known
	}
	return c
}

func (n *node) children(name string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		if n == nil {
			return
		}
		for c := n.first; c != nil; c = c.next {
			if c.is(name) {
				if c.state = known; !yield(c) {
					return
				}
			}
		}
	}
}

// list yields the items of a list in each of the standard's three spellings: wrapped, bare, and
// with the wrapper's name on every item. Text, a Guid or a child named in signs tells the third.
func (n *node) list(wrapper, item string, signs ...string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		if n == nil {
			return
		}
		for c := n.first; c != nil; c = c.next {
			switch {
			case c.is(item), c.is(wrapper) && c.isItem(signs):
				if c.state = known; !yield(c) {
					return
				}
			case c.is(wrapper):
				c.state = known
				for wrapped := range c.children(item) {
					if !yield(wrapped) {
						return
					}
				}
			}
		}
	}
}

func (n *node) isItem(signs []string) bool {
	for _, sign := range signs {
		if n.peek(sign) != nil {
			return true
		}
	}
	return n.attr("Guid") != "" || n.first == nil && strings.TrimSpace(n.text) != ""
}

// attr returns a tidy copy of an attribute's value. Being a copy, it lets the source be freed.
func (n *node) attr(name string) string {
	if n == nil {
		return ""
	}
	value := ""
	for i := range n.attrs {
		if a := &n.attrs[i]; sameName(a.name, name) && (a.prefix == "" || a.prefix == n.prefix) {
			if a.known = true; value == "" {
				value = strings.Clone(tidy(a.value))
			}
		}
	}
	return value
}

// content returns a tidy copy of the node's text. Tags inside it, such as the HTML that some tools
// forget to escape, give their text.
func (n *node) content() string {
	if n == nil {
		return ""
	}
	if n.first == nil {
		return strings.Clone(tidy(n.text))
	}
	var all strings.Builder
	n.flatten(&all)
	return tidy(all.String())
}

func (n *node) flatten(all *strings.Builder) {
	all.WriteString(n.text)
	for c := n.first; c != nil; c = c.next {
		c.state = settled
		c.flatten(all)
		if sameName(c.name, "br") || sameName(c.name, "p") {
			all.WriteByte('\n')
		}
		all.WriteString(c.tail)
	}
}

// value returns the content of the named child.
func (n *node) value(name string) string { return n.child(name).content() }

func (n *node) as(role, key string) *node {
	if n != nil {
		n.role, n.key = role, key
	}
	return n
}

func (n *node) adopt(c *node) *node {
	if c.parent = n; n.first == nil {
		n.first = c
	} else {
		n.last.next = c
	}
	n.last = c
	return c
}
