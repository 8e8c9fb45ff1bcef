package bcfxml

import (
	"cmp"
	"net/url"
	"path"
	"regexp"

	"bcfhub/domain"
)

// embedded returns the bytes that a reference names, and their file name. A reference that leads
// nowhere is returned as it is. IsExternal is often wrong, so an external one is looked for too.
func (s *source) embedded(at *node, reference string, internal bool) (domain.Blob, string) {
	if !internal && namesOwnEntry(reference) {
		return domain.Blob{}, reference
	}
	e := s.find(s.folder, reference)
	if e == nil {
		if internal && reference != "" && !isURL(reference) {
			s.warn(at, "%s is not in the archive; the reference is kept", quote(reference))
		}
		return domain.Blob{}, reference
	}
	if content := s.attachment(e, at); !content.IsZero() {
		return content, cmp.Or(tidy(path.Base(e.name)), unnamedFile)
	}
	return domain.Blob{}, reference
}

var ownEntry = regexp.MustCompile(`(^|/)(files/[0-9a-f]{16}/[^/]+|documents/[-0-9a-f]{36}(/[^/]+)?|markup\.bcf|bcf\.version|project\.bcfp|extensions\.x(ml|sd)|documents\.xml|(viewpoint|snapshot|bitmap)(-[-0-9a-f]+)?\.(bcfv|png|jpg))$`)

// namesOwnEntry tells whether a reference could lead, by chance, to an entry that the writer names.
func namesOwnEntry(reference string) bool {
	if plain, err := url.PathUnescape(reference); err == nil {
		reference = plain
	}
	return ownEntry.MatchString(fold(path.Clean(slashed(reference))))
}

func (s *source) headerFiles(header *node) []domain.HeaderFile {
	var files []domain.HeaderFile
	for n := range header.list("Files", "File") {
		external, given := s.flag(n, "IsExternal")
		f := domain.HeaderFile{
			IfcProject:                 n.attr("IfcProject"),
			IfcSpatialStructureElement: n.attr("IfcSpatialStructureElement"),
			Filename:                   n.value("Filename"),
			Date:                       s.date(n, "Date"),
			Internal:                   given && !external,
		}
		f.Content, f.Reference = s.embedded(n, n.value("Reference"), f.Internal)
		f.Internal = f.Internal || !f.Content.IsZero()
		if n.as("file", f.Filename); f != (domain.HeaderFile{}) { // 2.0 demands a File even where there is none
			files = append(files, f)
		}
	}
	return files
}

func (s *source) snippet(n *node) *domain.Snippet {
	if n == nil {
		return nil
	}
	snippet := domain.Snippet{Type: n.attr("SnippetType"), Schema: n.value("ReferenceSchema")}
	external, _ := s.flag(n, "IsExternal")
	snippet.Content, snippet.Reference = s.embedded(n, n.value("Reference"), !external)
	if snippet == (domain.Snippet{}) {
		return nil
	}
	snippet.External = snippet.Content.IsZero() && (external || isURL(snippet.Reference))
	return &snippet
}

// documentRefs also returns the documents that only a 2.x reference makes known.
func (s *source) documentRefs(topic *node, topicGUID string) (refs []domain.DocumentRef, documents []domain.Document) {
	guids := guidSet{}
	for n := range topic.list("DocumentReferences", "DocumentReference", "ReferencedDocument", "Description") {
		ref := domain.DocumentRef{DocumentGUID: asGUID(n.value("DocumentGuid")), URL: n.value("Url"), Description: n.value("Description")}
		external, _ := s.flag(n, "IsExternal")
		target := n.value("ReferencedDocument")
		switch e := s.find(s.folder, target); {
		case target == "":
		case e != nil && e.document != "" && (!external || !namesOwnEntry(target)):
			ref.DocumentGUID = e.document
		case e == nil && !external && !isURL(target) && documentGUID(slashed(target)) != "":
			ref.DocumentGUID = documentGUID(slashed(target))
		default:
			if content, name := s.embedded(n, target, !external); content.IsZero() {
				ref.URL = target
			} else {
				ref.DocumentGUID = derive("document", name, content.Hash)
				documents = append(documents, domain.Document{GUID: ref.DocumentGUID, Filename: name, Content: content})
			}
		}
		if ref.DocumentGUID != "" && ref.URL != "" {
			s.warn(n, "the reference names both a document and %s; the document counts", quote(ref.URL))
			ref.URL = ""
		}
		if ref == (domain.DocumentRef{}) {
			n.state = settled
			continue
		}
		ref.GUID = guids.claim(s.guid(n), func() []string { return []string{"reference", topicGUID, ref.DocumentGUID, ref.URL} })
		n.as("reference", ref.GUID)
		refs = append(refs, ref)
	}
	return refs, documents
}
