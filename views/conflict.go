package views

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"bcfhub/domain"
)

var conflictSubjects = map[string]string{
	domain.CommentText: "Comment", domain.WholeTopic: "Deleted topic", domain.WholeComment: "Deleted comment", domain.WholeViewpoint: "Deleted viewpoint",
}

var conflictReasons = map[domain.ConflictReason]string{
	domain.BothChanged:  "Changed both in the hub and in the file.",
	domain.BaseUnclear:  "It is unclear which state the file started from.",
	domain.NotAllowed:   "The importer’s role does not allow this change.",
	domain.DeletedInHub: "Deleted in the hub, but still in the file.",
}

func conflictSubject(c domain.MergeConflict) string {
	return cmp.Or(conflictSubjects[c.Field], fieldNamed(c.Field).Label)
}

// conflictValue puts one side of a conflict into words.
func conflictValue(ctx context.Context, c domain.MergeConflict, value string) string {
	var t domain.Topic
	if c.Field == domain.WholeComment {
		var comment domain.Comment
		_ = json.Unmarshal([]byte(value), &comment) // the merge wrote it
		return personName(ctx, comment.Author) + ": " + comment.Text
	} else if c.Field == domain.WholeViewpoint {
		return "A viewpoint of this topic"
	} else if f, ok := domain.FieldByName(c.Field); !ok || f.Set(&t, value) != nil {
		return value
	}
	lines := t.Related
	for _, file := range t.Files {
		lines = append(lines, cmp.Or(file.Filename, file.Reference, file.IfcProject))
	}
	for _, ref := range t.DocumentRefs {
		lines = append(lines, cmp.Or(ref.Description, ref.URL, ref.DocumentGUID))
	}
	if t.Snippet != nil {
		lines = append(lines, t.Snippet.Type+": "+t.Snippet.Reference)
	}
	return cmp.Or(strings.Join(lines, "\n"), fieldValue(ctx, c.Field, value))
}

func settleLabel(c domain.MergeConflict, forFile bool) string {
	switch {
	case c.Reason == domain.DeletedInHub && forFile:
		return "Bring it back"
	case c.Reason == domain.DeletedInHub:
		return "Leave it deleted"
	case forFile == c.FileStands:
		return "Keep this"
	}
	return "Use this"
}
