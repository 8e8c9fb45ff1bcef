package domain

// Unknown keeps XML that the standard does not define, so that an export in the version that it
// came in can give it back.
type Unknown struct {
	Version string        `json:"version"`
	Nodes   []UnknownNode `json:"nodes"`
}

// UnknownNode is one attribute or element. Only the BCF-XML package looks inside it.
type UnknownNode struct {
	// Path leads from the owner (topic, comment, viewpoint or project) to the node's parent.
	Path      string `json:"path,omitempty"`
	Namespace string `json:"namespace,omitempty"`
	Attribute string `json:"attribute,omitempty"` // empty for an element
	Value     string `json:"value"`               // the attribute's value, or the element as XML
}
