package bcfxml

import (
	"cmp"
	"slices"
	"strings"

	"bcfhub/domain"
)

// noCommentStatus is the schema's default for a comment's Status in 1.0 and 2.0.
const noCommentStatus = "Unknown"

// comments looks beside the topic (up to 2.1) and inside it (3.0).
func (s *source) comments(t *domain.Topic, parents ...*node) []domain.Comment {
	var comments []domain.Comment
	guids, seen, viewpoints := guidSet{}, map[domain.Comment]bool{}, map[string]bool{"": true}
	for _, v := range t.Viewpoints {
		viewpoints[v.GUID] = true
	}
	for _, parent := range parents {
		for n := range parent.list("Comments", "Comment", "Author") {
			c := s.comment(n.as("comment", ""))
			if seen[c] && c.GUID != "" {
				s.warn(n, "the comment %s is given twice; this copy is left out", c.GUID)
				n.state = settled
				continue
			}
			seen[c] = true
			// The text is no trait, so that an edited comment is still the same one.
			c.GUID = s.ownGUID(n, c.GUID, guids, func() []string { return []string{"comment", t.GUID, formatDate(c.Date), c.Author} })
			if !viewpoints[c.ViewpointGUID] {
				s.warn(n, "the comment names the viewpoint %s, which the topic does not have; the link is left out", c.ViewpointGUID)
				c.ViewpointGUID = ""
			}
			c.Unknown = s.keepUnknown(nil, n)
			comments = append(comments, c)
		}
	}
	return comments
}

func (s *source) comment(n *node) domain.Comment {
	c := domain.Comment{
		GUID:          s.guid(n),
		Date:          s.date(n, "Date"),
		Author:        n.value("Author"),
		Text:          cmp.Or(n.value("Comment"), strings.Clone(tidy(n.text))),
		ViewpointGUID: s.guid(n.child("Viewpoint")),
		ReplyTo:       s.guid(n.child("ReplyToComment")),
		Modified:      s.date(n, "ModifiedDate"),
		ModifiedBy:    n.value("ModifiedAuthor"),
		Status:        n.value("Status"),
		VerbalStatus:  n.value("VerbalStatus"),
	}
	if c.Status == noCommentStatus {
		c.Status = ""
	}
	n.child("Topic").attr("Guid") // says no more than the comment's place does
	return c
}

// takeFromComments fills what 1.0 and 2.0 keep on comments: the first one gives creation date and
// author, and the last that has any gives status and type.
func takeFromComments(t *domain.Topic) {
	if first := firstComment(t); first != nil {
		t.Created, t.CreatedBy = cmp.Or(t.Created, first.Date), cmp.Or(t.CreatedBy, first.Author)
	}
	if t.Status != "" && t.Type != "" {
		return
	}
	byDate := slices.Clone(t.Comments)
	slices.SortStableFunc(byDate, func(a, b domain.Comment) int { return a.Date.Compare(b.Date) })
	for _, c := range slices.Backward(byDate) {
		// Tekla puts a company's name in VerbalStatus. It leaves Status at its default.
		if c.Status != "" && c.GUID != t.GUID || slices.Contains(statusWords, strings.ToLower(c.VerbalStatus)) {
			t.Status = cmp.Or(t.Status, c.VerbalStatus)
		}
		if slices.Contains(typeWords, strings.ToLower(c.Status)) {
			t.Type = cmp.Or(t.Type, c.Status)
		} else {
			t.Status = cmp.Or(t.Status, c.Status)
		}
	}
}

// firstComment returns the earliest comment, or nil.
func firstComment(t *domain.Topic) *domain.Comment {
	var first *domain.Comment
	for i, c := range t.Comments {
		if first == nil || !c.Date.IsZero() && (first.Date.IsZero() || c.Date.Before(first.Date)) {
			first = &t.Comments[i]
		}
	}
	return first
}

var (
	// typeWords are the values of a comment's Status that say what kind of topic it is.
	typeWords = []string{"error", "warning", "info", "information", "issue", "request", "comment", "remark", "clash", "fault", "inquiry", "solution"}

	statusWords = []string{
		"open", "opened", "new", "active", "assigned", "in progress", "in review", "pending", "on hold", "reopened", "re-opened",
		"resolved", "solved", "fixed", "done", "closed", "approved", "accepted", "rejected",
		"offen", "in bearbeitung", "erledigt", "geschlossen", "gesloten", "opgelost", "actief",
		"ouvert", "en cours", "résolu", "fermé", "abierto", "resuelto", "cerrado", "åpen", "lukket", "öppen", "stängd", "avoin", "suljettu",
	}
)
