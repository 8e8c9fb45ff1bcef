package bcfxml

func element(name string) *node { return &node{name: name, state: known} }

// add appends an element that is printed even when empty.
func (n *node) add(name string) *node { return n.adopt(element(name)) }

// group appends an element that is printed only if something is put into it.
func (n *node) group(name string) *node {
	c := n.add(name)
	c.optional = true
	return c
}

// must appends an element with text, which is printed even when empty.
func (n *node) must(name, text string) *node {
	c := n.add(name)
	c.text = text
	return c
}

// may appends an element with text, which is not printed when empty.
func (n *node) may(name, text string) *node {
	c := n.group(name)
	c.text = text
	return c
}

// set adds an attribute, unless its value is empty.
func (n *node) set(name, value string) *node {
	if value != "" {
		n.attrs = append(n.attrs, attribute{name: name, value: value, known: true})
	}
	return n
}

func (n *node) omitted() bool {
	return n.optional && n.text == "" && len(n.attrs) == 0 && !n.hasPrintedChild()
}

func (n *node) hasPrintedChild() bool {
	for c := n.first; c != nil; c = c.next {
		if !c.omitted() {
			return true
		}
	}
	return false
}

// document prints the tree as an XML file.
func (n *node) document() []byte {
	out := append(make([]byte, 0, 2048), `<?xml version="1.0" encoding="UTF-8"?>`...)
	return append(n.print(out, 0), '\n')
}

func (n *node) print(out []byte, depth int) []byte {
	out = newLine(out, depth)
	if n.state == foreign {
		return n.verbatim(out)
	}
	out = n.startTag(out)
	switch {
	case n.hasPrintedChild():
		out = append(out, '>')
		for c := n.first; c != nil; c = c.next {
			if !c.omitted() {
				out = c.print(out, depth+1)
			}
		}
		return n.endTag(newLine(out, depth))
	case n.text != "":
		return n.endTag(escape(append(out, '>'), n.text, false))
	}
	return append(out, "/>"...)
}

// verbatim prints the node with the white space that it came with.
func (n *node) verbatim(out []byte) []byte {
	if out = n.startTag(out); n.first == nil && n.text == "" {
		return append(out, "/>"...)
	}
	out = escape(append(out, '>'), n.text, false)
	for c := n.first; c != nil; c = c.next {
		out = escape(c.verbatim(out), c.tail, false)
	}
	return n.endTag(out)
}

func (n *node) startTag(out []byte) []byte {
	out = append(append(out, '<'), qualified(n.prefix, n.name)...)
	for _, a := range n.attrs {
		out = append(append(append(out, ' '), qualified(a.prefix, a.name)...), `="`...)
		out = append(escape(out, a.value, true), '"')
	}
	return out
}

func (n *node) endTag(out []byte) []byte {
	return append(append(append(out, "</"...), qualified(n.prefix, n.name)...), '>')
}

func newLine(out []byte, depth int) []byte {
	out = append(out, '\n')
	for range depth {
		out = append(out, ' ', ' ')
	}
	return out
}

// escape is the one way by which text enters a file, so it also keeps illegal characters out.
func escape(out []byte, s string, inAttribute bool) []byte {
	for _, c := range []byte(legalize(s)) {
		switch {
		case c == '<':
			out = append(out, "&lt;"...)
		case c == '>':
			out = append(out, "&gt;"...)
		case c == '&':
			out = append(out, "&amp;"...)
		case c == '\r':
			out = append(out, "&#13;"...)
		case inAttribute && c == '"':
			out = append(out, "&quot;"...)
		case inAttribute && c == '\n':
			out = append(out, "&#10;"...)
		case inAttribute && c == '\t':
			out = append(out, "&#9;"...)
		default:
			out = append(out, c)
		}
	}
	return out
}
