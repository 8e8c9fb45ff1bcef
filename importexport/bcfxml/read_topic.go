package bcfxml

import (
	"cmp"
	"path"
	"strings"

	"bcfhub/domain"
)

func (r *reader) readFolder(markup *entry, result *folderResult) {
	result.markup = markup.name
	s := r.source(markup, &result.warningList)
	root := s.load(markup, "the topic is left out").as("markup", "")
	if root == nil {
		return
	}
	n := root.child("Topic").as("topic", "")
	if n == nil {
		s.warn(root, "<%s> holds no <Topic>; the topic is left out", root.name)
		return
	}
	t := s.topicFields(n)
	t.Files = s.headerFiles(root.child("Header"))
	t.Snippet = s.snippet(n.child("BimSnippet"))
	t.DocumentRefs, result.documents = s.documentRefs(n, t.GUID)
	t.Viewpoints = s.viewpoints(t.GUID, root, n)
	t.Comments = s.comments(t, root, n)
	takeFromComments(t)
	t.Unknown = s.keepUnknown(nil, root)
	s.reportGaps(n, t)
	s.spend(max(0, recordBytes*(len(t.Comments)+len(t.Viewpoints)+len(t.Files)+len(t.DocumentRefs))-int(markup.size)))
	result.topic = t
}

func (s *source) topicFields(n *node) *domain.Topic {
	t := &domain.Topic{
		GUID:             s.guid(n),
		ServerAssignedID: n.attr("ServerAssignedId"),
		Type:             n.attr("TopicType"),
		Status:           n.attr("TopicStatus"),
		Title:            n.value("Title"),
		Description:      n.value("Description"),
		Priority:         n.value("Priority"),
		Stage:            n.value("Stage"),
		AssignedTo:       s.assignees(n),
		Due:              s.date(n, "DueDate"),
		Index:            s.index(n),
		Labels:           contents(n.list("Labels", "Label")),
		ReferenceLinks:   contents(n.list("ReferenceLinks", "ReferenceLink")),
		Created:          s.date(n, "CreationDate"),
		CreatedBy:        n.value("CreationAuthor"),
		Modified:         s.date(n, "ModifiedDate"),
		ModifiedBy:       n.value("ModifiedAuthor"),
	}
	if t.GUID == "" {
		t.GUID = cmp.Or(folderGUID(s.name), derive("topic", path.Base(s.folder), t.Title, formatDate(t.Created)))
		s.warn(n, "<Topic> has no Guid; it gets %s", t.GUID)
	}
	for related := range n.list("RelatedTopics", "RelatedTopic") {
		guid := cmp.Or(s.guid(related), asGUID(related.content()))
		related.as("related", guid)
		t.Related = append(t.Related, guid)
	}
	t.Related = distinct(t.Related)
	return t
}

// assignees keeps several names in one field as they are written: a comma may as well part a
// family name from a given name.
func (s *source) assignees(topic *node) string {
	var names []string
	for n := range topic.children("AssignedTo") {
		names = append(names, n.content())
	}
	return strings.Join(distinct(names), ", ")
}

// reportGaps warns of what the file's own version demands and the topic lacks.
func (s *source) reportGaps(n *node, t *domain.Topic) {
	for _, gap := range []struct {
		missing     bool
		since, what string
	}{
		{t.Title == "", V10, "title"},
		{t.Created.IsZero(), V21, "creation date"},
		{t.CreatedBy == "", V21, "author"},
		{t.Status == "", V30, "status"},
		{t.Type == "", V30, "type"},
	} {
		if gap.missing && s.version >= gap.since {
			s.warn(n, "the topic has no %s", gap.what)
		}
	}
}
