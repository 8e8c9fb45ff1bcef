package bcfxml

import (
	"cmp"
	"path"
	"strings"

	"bcfhub/domain"
)

const unnamedFile = "file"

// fileName returns a name that is safe to unpack on any system and that no reader takes for part
// of the format.
func (e *encoder) fileName(name string) string {
	safe := strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, e.text(name))
	if ending := path.Ext(safe); len(safe) > 200 {
		safe = shorten(safe, 180) + shorten(ending, 19)
	}
	for trimmed := ""; trimmed != safe; {
		trimmed, safe = safe, strings.TrimSpace(strings.TrimRight(safe, "."))
	}
	if safe = cmp.Or(safe, unnamedFile); litter(safe) || sameName(safe, "markup.bcf") || sameName(safe, "bcf.version") {
		safe = "_" + safe
	}
	if safe != name && name != "" {
		e.note("a file name that is unsafe in an archive is changed")
	}
	return safe
}

// embed adds a model or snippet, which topics may share, and returns the reference to it.
func (e *encoder) embed(content domain.Blob, name string) string {
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	place := "Files/" + shorten(content.Hash, 16) + "/" + e.fileName(name)
	e.addBlob(place, content)
	return "../" + place
}

func (e *encoder) external() string { return e.pick("isExternal", "isExternal", "IsExternal") }

func (e *encoder) header(root *node, files []domain.HeaderFile) {
	list := e.wrap(root.group("Header"), "Files")
	for _, f := range files {
		filename, reference := e.text(f.Filename), e.text(f.Reference)
		n := list.group("File").as("file", filename)
		if !f.Content.IsZero() {
			reference = e.embed(f.Content, cmp.Or(reference, filename))
		}
		for _, a := range [][2]string{{"IfcProject", f.IfcProject}, {"IfcSpatialStructureElement", f.IfcSpatialStructureElement}} {
			switch id := e.text(a[1]); {
			case id == "" || isIfcGUID(id):
				n.set(a[0], id)
			case reference == "":
				reference = id
				e.note("a header file's malformed %s is moved to its Reference", a[0])
			default:
				e.note("a header file's malformed %s is left out", a[0])
			}
		}
		if f.Internal && !namesOwnEntry(reference) || !f.Content.IsZero() {
			n.set(e.external(), "false")
		}
		n.may("Filename", filename)
		n.may("Date", e.date(f.Date))
		n.may("Reference", reference)
	}
	if e.version == V20 && !list.hasPrintedChild() { // its schema demands one
		cmp.Or(list.first, list.group("File")).optional = false
	}
}

func (e *encoder) snippet(topic *node, s *domain.Snippet) {
	if s == nil || e.text(s.Type)+e.text(s.Reference)+e.text(s.Schema)+s.Content.Hash == "" {
		return
	}
	kind, reference := e.filled(s.Type, unknownValue, "a snippet's type"), e.text(s.Reference)
	e.used.SnippetTypes = []string{kind}
	n := topic.add("BimSnippet")
	n.attrs = append(n.attrs, attribute{name: "SnippetType", value: kind})
	if !s.Content.IsZero() {
		reference = e.embed(s.Content, reference)
	} else if s.External || isURL(reference) || namesOwnEntry(reference) {
		n.set(e.external(), "true")
	}
	n.must("Reference", e.filled(reference, unknownValue, "a snippet's reference"))
	n.must("ReferenceSchema", e.filled(s.Schema, unknownValue, "a snippet's schema"))
}

func (e *encoder) documentRefs(topic *node, topicGUID string, refs []domain.DocumentRef) {
	list, guids := e.wrap(topic, "DocumentReferences"), guidSet{}
	for _, ref := range refs {
		document, url, description := e.guid(ref.DocumentGUID), e.text(ref.URL), e.text(ref.Description)
		if document+url+description == "" {
			continue
		}
		guid := e.ownGUID(ref.GUID, guids, "reference", topicGUID, document, url)
		n := list.add(e.pick("DocumentReferences", "DocumentReference", "DocumentReference")).as("reference", guid).set("Guid", guid)
		if document != "" && e.documents[document] == "" {
			e.note("a reference names a document that is not in the export")
		}
		if document != "" && url != "" {
			e.note("a reference names a document or a URL, never both; the URL is left out")
		}
		switch {
		case document != "" && e.version == V30:
			n.must("DocumentGuid", document)
		case document != "":
			n.must("ReferencedDocument", "../"+cmp.Or(e.documents[document], documentsFolder+"/"+document))
		case e.version == V30:
			n.may("Url", url)
		case url != "":
			n.set(e.external(), "true").must("ReferencedDocument", url)
		}
		n.may("Description", description)
	}
}
