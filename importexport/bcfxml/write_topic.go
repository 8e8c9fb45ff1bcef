package bcfxml

import (
	"cmp"
	"strconv"

	"bcfhub/domain"
)

// The stand-ins for what 3.0 demands. They are fixed, since Carried knows no project.
const (
	untitled      = "Untitled"
	unknownValue  = "Unknown"
	defaultType   = "Issue"
	defaultStatus = "Open"
)

// topic adds a topic's entries, markup.bcf first, and returns the name of their folder.
func (e *encoder) topic(t *domain.Topic) string {
	guid := e.ownGUID(t.GUID, guidSet{}, "topic", t.Title, formatDate(t.Created))
	t = e.mended(t, guid)
	e.addData(guid+"/markup.bcf", nil)
	markup := e.entries[len(e.entries)-1]

	root := element("Markup").as("markup", "")
	e.header(root, t.Files)
	n := root.add("Topic").as("topic", "").set("Guid", guid)
	e.topicFields(n, t)
	e.snippet(n, t.Snippet)
	e.documentRefs(n, guid, t.DocumentRefs)
	e.related(n, t.Related)
	e.reportOwn(t.Own)
	comments, viewpoints := root, root
	if e.version == V30 {
		comments, viewpoints = n.group("Comments"), n.group("Viewpoints")
	}
	for _, c := range t.Comments {
		e.comment(comments, guid, c)
	}
	for i := range t.Viewpoints {
		e.viewpoint(viewpoints, guid, i, &t.Viewpoints[i])
	}
	e.restoreUnknown(t.Unknown, root)
	markup.data = root.document()
	markup.size = int64(len(markup.data))
	return guid
}

// mended returns a copy of the topic in which GUIDs and links are sound, and gaps are filled from
// the comments as the reader would fill them.
func (e *encoder) mended(original *domain.Topic, guid string) *domain.Topic {
	t := original.Clone()
	t.GUID, t.Type, t.Status, t.CreatedBy, t.Created = guid, e.text(t.Type), e.text(t.Status), e.text(t.CreatedBy), e.instant(t.Created)
	viewpoints, comments := guidSet{}, guidSet{}
	for i, v := range t.Viewpoints {
		t.Viewpoints[i].GUID = e.ownGUID(v.GUID, viewpoints, "viewpoint", guid)
	}
	for i := range t.Comments {
		c := &t.Comments[i]
		c.GUID, c.Date, c.Author = e.ownGUID(c.GUID, comments, "comment", guid), e.instant(c.Date), e.text(c.Author)
		if c.Status, c.VerbalStatus = e.text(c.Status), e.text(c.VerbalStatus); c.Status == noCommentStatus {
			c.Status = ""
		}
		if !e.carries(CommentStatus, c.Status != "" || c.VerbalStatus != "", "a comment's own status") {
			c.Status, c.VerbalStatus = "", ""
		}
		if c.ViewpointGUID = asGUID(c.ViewpointGUID); c.ViewpointGUID != "" && viewpoints[c.ViewpointGUID] == 0 {
			e.note("a comment's link to a viewpoint that is gone is left out")
			c.ViewpointGUID = ""
		}
	}
	before := *t
	takeFromComments(t)
	if t.Type != before.Type || t.Status != before.Status || t.CreatedBy != before.CreatedBy || !t.Created.Equal(before.Created) {
		e.note("a missing creation date, author, status or type is taken from the comments")
	}
	return t
}

func (e *encoder) topicFields(n *node, t *domain.Topic) {
	written := domain.Topic{
		Type: e.filled(t.Type, defaultType, "a type"), Status: e.filled(t.Status, defaultStatus, "a status"),
		Priority: e.text(t.Priority), Labels: e.texts(t.Labels), AssignedTo: e.text(t.AssignedTo),
	}
	id := e.text(t.ServerAssignedID)
	if id == "" && t.Number > 0 {
		id = strconv.FormatInt(t.Number, 10)
	}
	if e.carries(ServerAssignedID, id != "", "the topic's number") {
		n.set("ServerAssignedId", id)
	}
	n.set("TopicType", written.Type).set("TopicStatus", written.Status)

	links := e.texts(t.ReferenceLinks)
	if !e.carries(MoreReferenceLinks, len(links) > 1, "reference links after the first") {
		links = links[:min(len(links), 1)]
	}
	e.wrap(n, "ReferenceLinks").addValues("ReferenceLink", links)
	n.must("Title", e.filled(t.Title, untitled, "a title"))
	n.may("Priority", written.Priority)
	n.may("Index", e.index(t.Index))
	e.wrap(n, "Labels").addValues(e.pick("Labels", "Labels", "Label"), written.Labels)
	if e.version == V20 {
		n.may("CreationDate", e.date(t.Created))
		n.may("CreationAuthor", t.CreatedBy)
	} else {
		n.must("CreationDate", e.demandedDate(t.Created, "a creation date"))
		n.must("CreationAuthor", e.filled(t.CreatedBy, unknownValue, "an author"))
	}
	n.may("ModifiedDate", e.date(t.Modified))
	n.may("ModifiedAuthor", e.text(t.ModifiedBy))
	if e.carries(Due, !t.Due.IsZero(), "the due date") {
		n.may("DueDate", e.date(t.Due))
	}
	n.may("AssignedTo", written.AssignedTo)
	if e.carries(Stage, t.Stage != "", "the stage") {
		written.Stage = e.text(t.Stage)
		n.may("Stage", written.Stage)
	}
	n.may("Description", e.text(t.Description))
	e.used = written.UsedValues()
}

func (n *node) addValues(name string, values []string) {
	for _, value := range values {
		n.must(name, value).as("value", value)
	}
}

func (e *encoder) reportOwn(own domain.Own) {
	if own.Discipline != "" || len(own.CoAssignees) > 0 || len(own.Custom) > 0 {
		e.note("BCF has no place for discipline, co-assignees or custom fields; left out")
	}
	if len(own.RestrictedTo) > 0 {
		e.note("BCF has no place for a restriction to teams; whoever gets the file can read the topic")
	}
}

func (e *encoder) related(topic *node, related []string) {
	list, guids := e.wrap(topic, "RelatedTopics"), make([]string, len(related))
	for i, id := range related {
		guids[i] = e.guid(id)
	}
	for _, guid := range distinct(guids) {
		list.add(e.pick("RelatedTopics", "RelatedTopic", "RelatedTopic")).as("related", guid).set("Guid", guid)
	}
}

func (e *encoder) comment(parent *node, topicGUID string, c domain.Comment) {
	n := parent.add("Comment").as("comment", "").set("Guid", c.GUID)
	if Carries(e.version, CommentStatus) {
		n.may("VerbalStatus", c.VerbalStatus)
		n.must("Status", cmp.Or(c.Status, noCommentStatus))
	}
	n.must("Date", e.demandedDate(c.Date, "a date on each comment"))
	n.must("Author", e.filled(c.Author, unknownValue, "an author"))
	n.must("Comment", e.text(c.Text)).optional = e.version == V30
	if e.version == V20 {
		n.add("Topic").set("Guid", topicGUID)
	}
	if c.ViewpointGUID != "" {
		n.add("Viewpoint").set("Guid", c.ViewpointGUID)
	}
	if e.carries(CommentReply, c.ReplyTo != "", "the link from a reply to its comment") && e.guid(c.ReplyTo) != "" {
		n.add("ReplyToComment").set("Guid", e.guid(c.ReplyTo))
	}
	n.may("ModifiedDate", e.date(c.Modified))
	n.may("ModifiedAuthor", e.text(c.ModifiedBy))
	e.restoreUnknown(c.Unknown, n)
}
