package domain

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The most characters that a page or tool may write into one value.
const (
	MaxValue = 1000    // a title, a name, an entry of a list
	MaxText  = 200_000 // a description or a comment
)

// CheckText refuses text that is too long or that cannot be stored. what starts a sentence.
func CheckText(what, text string, limit int) error {
	switch {
	case !utf8.ValidString(text):
		return Errorf(Invalid, "%s is not valid UTF-8. Send text as UTF-8.", what)
	case strings.ContainsRune(text, 0):
		return Errorf(Invalid, "%s contains a NUL character. Remove it.", what)
	case utf8.RuneCountInString(text) > limit:
		return Errorf(Invalid, "%s is longer than %d characters. Shorten it.", what, limit)
	}
	return nil
}

// checkJSON refuses a NUL anywhere in the text form of a list or record. Escaped, it can be stored,
// but PostgreSQL then fails every query that looks into the column.
func checkJSON(what, text string) error {
	if strings.Contains(strings.ReplaceAll(text, `\\`, ""), `\u0000`) {
		return CheckText(what, "\x00", MaxText)
	}
	return nil
}

// CheckUnique refuses a topic in which two comments, viewpoints or document references share a GUID.
func (t *Topic) CheckUnique() error {
	seen := map[[2]string]bool{}
	var err error
	note := func(what, guid string) {
		if key := [2]string{what, guid}; !seen[key] {
			seen[key] = true
		} else {
			err = Errorf(Conflict, "The topic already has a %s with the GUID %s. Send a new GUID, or none.", what, guid)
		}
	}
	for _, c := range t.Comments {
		note("comment", c.GUID)
	}
	for _, v := range t.Viewpoints {
		note("viewpoint", v.GUID)
	}
	for _, ref := range t.DocumentRefs {
		note("document reference", ref.GUID)
	}
	return err
}

// CheckEvent refuses a bad change by a page or tool; t is the topic after it. Only what the event
// touches is checked, so that a gap which came by file never blocks an unrelated edit.
func (t *Topic) CheckEvent(e Event) error {
	switch e.Kind {
	case TopicCreated, TopicUpdated:
		return t.checkFields(e)
	case CommentCreated, CommentUpdated:
		return t.checkComment(e)
	case ViewpointCreated, ViewpointUpdated:
		return t.Viewpoint(e.Subject).check()
	case ViewpointDeleted:
		for _, c := range t.Comments {
			if c.ViewpointGUID == e.Subject {
				return Errorf(Conflict, "A comment uses this viewpoint. Change or delete comment %s first.", c.GUID)
			}
		}
	}
	return nil
}

func checkGUID(what, guid string) error {
	if !IsGUID(guid) {
		return Errorf(Invalid, "The %s %q is not a GUID. Send one like %s.", what, guid, "b345f4f2-3a04-b43b-a713-5e456bec8228")
	}
	return nil
}

func (t *Topic) checkFields(e Event) error {
	needsTitle := e.Kind == TopicCreated
	if needsTitle {
		if err := checkGUID("topic's guid", t.GUID); err != nil {
			return err
		}
	}
	for _, change := range e.Changes {
		needsTitle = needsTitle || change.Field == "title"
		if err := t.checkField(change); err != nil {
			return err
		}
	}
	if needsTitle && t.Title == "" {
		return Errorf(Invalid, "A topic needs a title.")
	}
	return nil
}

func (t *Topic) checkField(change Change) error {
	field, _ := FieldByName(change.Field)
	if slices.Contains([]string{"reference_links", "files", "bim_snippet", "document_references"}, change.Field) {
		if err := checkJSON("An entry of "+field.Label, change.New); err != nil {
			return err
		}
	}
	switch change.Field {
	case "title", "topic_status", "topic_type", "priority", "stage", "assigned_to", "discipline":
		return CheckText(field.Label, change.New, MaxValue)
	case "labels", "co_assignees":
		for _, entry := range slices.Concat(t.Labels, t.CoAssignees) {
			if err := CheckText("An entry of "+field.Label, entry, MaxValue); err != nil {
				return err
			}
		}
	case "related_topics":
		for _, guid := range t.Related {
			if err := checkGUID("related topic", guid); err != nil {
				return err
			}
		}
	case "document_references":
		for _, ref := range t.DocumentRefs {
			if err := checkGUID("document reference's guid", ref.GUID); err != nil {
				return err
			}
		}
	case "bim_snippet":
		if t.Snippet != nil {
			if err := CheckText("The snippet's type", t.Snippet.Type, MaxValue); err != nil {
				return err
			}
		}
	}
	return CheckText(field.Label, change.New, MaxText)
}

func (t *Topic) checkComment(e Event) error {
	c := t.Comment(e.Subject)
	if err := checkGUID("comment's guid", c.GUID); err != nil {
		return err
	}
	if strings.TrimSpace(c.Text) == "" && c.ViewpointGUID == "" {
		return Errorf(Invalid, "A comment needs text or a viewpoint.")
	}
	for _, change := range e.Changes {
		switch {
		case change.New == "":
		case change.Field == "viewpoint_guid" && t.Viewpoint(change.New) == nil:
			return Errorf(Invalid, "The topic has no viewpoint %q. Add the viewpoint before the comment.", change.New)
		case change.Field == "reply_to_comment_guid" && (t.Comment(change.New) == nil || change.New == c.GUID):
			return Errorf(Invalid, "The topic has no other comment %q to reply to.", change.New)
		}
	}
	return CheckText("The comment", c.Text, MaxText)
}

var colorPattern = regexp.MustCompile(`^([0-9A-F]{2}){3,4}$`)

func (v *Viewpoint) check() error {
	if err := checkGUID("viewpoint's guid", v.GUID); err != nil {
		return err
	}
	if c := v.Camera; c != nil && (c.Direction == Vector{} || c.Up == Vector{}) {
		return Errorf(Invalid, "The camera's direction and up vector must not be zero.")
	}
	for _, coloring := range v.Coloring {
		if !colorPattern.MatchString(coloring.Color) {
			return Errorf(Invalid, "The colour %q is not RRGGBB or AARRGGBB.", coloring.Color)
		}
	}
	return checkJSON("The viewpoint", JSONText(v))
}

func isLine(s string, most int) bool {
	return utf8.ValidString(s) && utf8.RuneCountInString(s) <= most && !strings.ContainsFunc(s, unicode.IsControl)
}
