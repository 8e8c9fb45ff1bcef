package bcfxml

import (
	"cmp"
	"path"
	"strings"

	"bcfhub/domain"
)

// valueLists ties each list of domain.Extensions to its names in extensions.xml (3.0) and in the
// extension schema (2.x), in the order of the former.
var valueLists = []struct {
	wrapper, item, schemaType string
	of                        func(*domain.Extensions) *[]string
}{
	{"TopicTypes", "TopicType", "TopicType", func(e *domain.Extensions) *[]string { return &e.Types }},
	{"TopicStatuses", "TopicStatus", "TopicStatus", func(e *domain.Extensions) *[]string { return &e.Statuses }},
	{"Priorities", "Priority", "Priority", func(e *domain.Extensions) *[]string { return &e.Priorities }},
	{"TopicLabels", "TopicLabel", "TopicLabel", func(e *domain.Extensions) *[]string { return &e.Labels }},
	{"Users", "User", "UserIdType", func(e *domain.Extensions) *[]string { return &e.Users }},
	{"SnippetTypes", "SnippetType", "SnippetType", func(e *domain.Extensions) *[]string { return &e.SnippetTypes }},
	{"Stages", "Stage", "Stage", func(e *domain.Extensions) *[]string { return &e.Stages }},
}

// readProject reads the files at the archive's root.
func (r *reader) readProject(archive *domain.Archive, markups []*entry) {
	var list warningList
	r.readVersion(archive, markups, &list)
	var schema *entry
	if e := r.lookup(r.root, "project.bcfp"); e != nil {
		s := r.source(e, &list)
		root := s.load(e, "the project's name is left out").as("project file", "")
		project := root.child("Project")
		archive.ProjectID, archive.ProjectName = project.attr("ProjectId"), project.value("Name")
		schema = r.find(r.root, root.value("ExtensionSchema"))
		archive.Unknown = s.keepUnknown(archive.Unknown, root)
	}
	lists := cmp.Or(r.lookup(r.root, "extensions.xml"), schema, r.lookup(r.root, "extensions.xsd"), r.lookup(r.root, "bcf.extensions"))
	if lists != nil {
		r.source(lists, &list).readExtensions(archive, lists)
	}
	r.readDocuments(archive, &list)
	archive.Warnings = append(archive.Warnings, list.all()...)
}

func (r *reader) readVersion(archive *domain.Archive, markups []*entry, list *warningList) {
	defer func() { archive.Version = r.version }()
	e := r.lookup(r.root, "bcf.version")
	if e == nil {
		if r.version = r.guessVersion(markups); r.version != V10 {
			list.add("bcf.version", 0, "the entry is missing; by its content the archive is BCF "+r.version)
		}
		return
	}
	s := r.source(e, list)
	root := s.load(e, "the version is told from the content").as("version file", "")
	stated := cmp.Or(root.attr("VersionId"), root.value("DetailedVersion"))
	switch number, _, _ := strings.Cut(strings.ReplaceAll(stated, ",", "."), " "); number {
	case V10, V20, V21, V30:
		r.version = number
	case "1", "2", "3":
		r.version = number + ".0"
	default:
		if r.version = r.guessVersion(markups); root != nil {
			s.warn(root, "the version %s is not known; by its content the archive is BCF %s", quote(stated), r.version)
		}
	}
	archive.Unknown = s.keepUnknown(archive.Unknown, root)
}

// guessVersion looks for what each version brought, in the first few topics.
func (r *reader) guessVersion(markups []*entry) string {
	version := V10
	for _, e := range markups[:min(len(markups), 8)] {
		root := r.source(e, new(warningList)).load(e, "")
		topic := root.peek("Topic")
		switch {
		case cmp.Or(topic.peek("Viewpoints"), topic.peek("Comments"), root.peek("Header").peek("Files")) != nil:
			return V30
		case cmp.Or(topic.peek("CreationDate"), root.peek("Viewpoints")) == nil:
		case root.peek("Comment").peek("Status") != nil:
			version = max(version, V20)
		default:
			version = V21
		}
	}
	if r.lookup(r.root, "extensions.xml") != nil {
		return V30
	}
	return version
}

// readExtensions goes by the content, as tools put either form under either name.
func (s *source) readExtensions(archive *domain.Archive, e *entry) {
	root := s.load(e, "the project's value lists are left out").as("extensions file", "")
	if root == nil {
		return
	}
	for _, list := range valueLists {
		values := contents(root.list(list.wrapper, list.item))
		for simple := range cmp.Or(root.child("redefine"), root).children("simpleType") {
			if sameName(simple.attr("name"), list.schemaType) {
				for value := range simple.child("restriction").children("enumeration") {
					values = append(values, value.attr("value"))
				}
			}
		}
		*list.of(&archive.Extensions) = distinct(values)
	}
	if !root.is("schema") && s.version == V30 {
		archive.Unknown = s.keepUnknown(archive.Unknown, root)
	}
}

// readDocuments reads those that documents.xml lists, then any other in the Documents folder.
func (r *reader) readDocuments(archive *domain.Archive, list *warningList) {
	seen := map[string]bool{"": true}
	add := func(s *source, at *node, e *entry, d domain.Document) {
		if d.Content = s.attachment(e, at); !d.Content.IsZero() {
			seen[d.GUID], e.document, archive.Documents = true, d.GUID, append(archive.Documents, d)
		}
	}
	if index := r.lookup(r.root, "documents.xml"); index != nil {
		s := r.source(index, list)
		root := s.load(index, "the documents' names are left out").as("documents file", "")
		for n := range root.list("Documents", "Document") {
			d := domain.Document{GUID: s.guid(n), Filename: n.value("Filename"), Description: n.value("Description")}
			n.as("document", d.GUID)
			e := r.findDocument(n.attr("Guid"), d.GUID, d.Filename)
			switch d.Filename = cmp.Or(d.Filename, d.GUID); {
			case seen[d.GUID]:
				s.warn(n, "the document %s has no Guid of its own, and is left out", quote(d.Filename))
			case e == nil:
				s.warn(n, "the document %s is not in the archive", quote(d.Filename))
			default:
				add(s, n, e, d)
			}
		}
		archive.Unknown = s.keepUnknown(archive.Unknown, root)
	}
	for _, e := range r.entries {
		if guid := documentGUID(e.name); !seen[guid] && e.document == "" && e.base() != "markup.bcf" &&
			r.exact[path.Join(path.Dir(e.name), "markup.bcf")] == nil {
			e.used.Store(true)
			add(r.source(e, list), new(node), e, domain.Document{GUID: guid, Filename: cmp.Or(tidy(path.Base(e.name)), guid)})
		}
	}
}

// findDocument tries the standard's name for a document, then those that tools give it.
func (r *reader) findDocument(id, guid, filename string) *entry {
	for _, name := range []string{id, guid, guid + path.Ext(filename), guid + "/" + filename, filename} {
		if e := r.lookup(path.Join(r.root, documentsFolder), name); e != nil {
			return e
		}
	}
	return nil
}

const documentsFolder = "Documents"

// documentGUID returns the GUID in Documents/<guid>, as 3.0 has it, or in Documents/<guid>/<name>,
// which is how a document keeps both its name and its identity in 2.x.
func documentGUID(name string) string {
	for range 2 {
		folder, base := path.Split(name)
		if name = strings.TrimSuffix(folder, "/"); sameName(path.Base(name), documentsFolder) && isGUID(base) {
			return domain.CanonicalGUID(base)
		}
	}
	return ""
}
