package db

import (
	"encoding/json"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// topicRow has its fields in the order of scanTopicRows.
type topicRow struct {
	bun.BaseModel `bun:"table:topics,alias:t"`

	ID               int64 `bun:",pk,autoincrement"`
	ProjectID        string
	GUID             string `bun:"guid"`
	Number           int64
	ServerAssignedID string
	Title            string
	Description      string
	Type             string
	Status           string
	Priority         string
	Stage            string
	AssignedTo       string
	Due              time.Time `bun:",nullzero"`
	Index            *int
	Labels           []string `bun:",array"`
	Details          string
	Created          time.Time `bun:",nullzero"`
	CreatedBy        string
	Modified         time.Time `bun:",nullzero"`
	ModifiedBy       string
	Changed          time.Time `bun:",nullzero"`
	ChangedBy        string
	Revision         int64
	Deleted          time.Time `bun:",nullzero"`
	Settled          time.Time `bun:",nullzero"`
	CommentCount     int
	Cover            string
	State            string
	Discipline       string
	CoAssignees      []string `bun:",array"`
	Custom           string
	RestrictedTo     []string `bun:",array"`
}

// topicDetails are the parts of a topic that no filter can name. SQL reads "related" by that name.
type topicDetails struct {
	ReferenceLinks []string             `json:"reference_links,omitempty"`
	Related        []string             `json:"related,omitempty"`
	Files          []domain.HeaderFile  `json:"files,omitempty"`
	Snippet        *domain.Snippet      `json:"snippet,omitempty"`
	DocumentRefs   []domain.DocumentRef `json:"document_refs,omitempty"`
	Unknown        *domain.Unknown      `json:"unknown,omitempty"`
}

func newTopicRow(t *domain.Topic) topicRow {
	return topicRow{
		ID: t.ID, ProjectID: t.ProjectID, GUID: t.GUID, Number: t.Number, ServerAssignedID: t.ServerAssignedID,
		Title: t.Title, Description: t.Description, Type: t.Type, Status: t.Status, Priority: t.Priority,
		Stage: t.Stage, AssignedTo: t.AssignedTo, Due: t.Due, Index: t.Index, Labels: append([]string{}, t.Labels...),
		Details: jsonObject(topicDetails{t.ReferenceLinks, t.Related, t.Files, t.Snippet, t.DocumentRefs, t.Unknown}),
		Created: t.Created, CreatedBy: t.CreatedBy, Modified: t.Modified, ModifiedBy: t.ModifiedBy,
		Changed: t.Changed, ChangedBy: t.ChangedBy, Revision: t.Revision, Deleted: t.Deleted, Settled: t.Settled,
		CommentCount: t.CommentCount, Cover: t.Cover,
		State: t.State, Discipline: t.Discipline, Custom: jsonObject(t.Custom),
		CoAssignees: append([]string{}, t.CoAssignees...), RestrictedTo: append([]string{}, t.RestrictedTo...),
	}
}

func (row *topicRow) topic() (*domain.Topic, error) {
	var d topicDetails
	if err := readObject(row.Details, &d); err != nil {
		return nil, err
	}
	own := domain.Own{
		State: row.State, Discipline: row.Discipline, CoAssignees: nilIfEmpty(row.CoAssignees), RestrictedTo: nilIfEmpty(row.RestrictedTo),
	}
	if err := readObject(row.Custom, &own.Custom); err != nil {
		return nil, err
	}
	return &domain.Topic{
		GUID: row.GUID, Number: row.Number, ServerAssignedID: row.ServerAssignedID,
		Title: row.Title, Description: row.Description, Type: row.Type, Status: row.Status, Priority: row.Priority,
		Stage: row.Stage, AssignedTo: row.AssignedTo, Due: row.Due.UTC(), Index: row.Index, Labels: nilIfEmpty(row.Labels),
		ReferenceLinks: d.ReferenceLinks, Related: d.Related, Files: d.Files, Snippet: d.Snippet,
		DocumentRefs: d.DocumentRefs, Unknown: d.Unknown, Own: own,
		Created: row.Created.UTC(), CreatedBy: row.CreatedBy, Modified: row.Modified.UTC(), ModifiedBy: row.ModifiedBy,
		Record: domain.Record{
			ID: row.ID, ProjectID: row.ProjectID, Changed: row.Changed.UTC(), ChangedBy: row.ChangedBy,
			Revision: row.Revision, Deleted: row.Deleted.UTC(), Settled: row.Settled.UTC(), CommentCount: row.CommentCount, Cover: row.Cover,
		},
	}, nil
}

// readObject reads what jsonObject wrote, which is most often nothing.
func readObject(text string, into any) error {
	if text == "{}" {
		return nil
	}
	return json.Unmarshal([]byte(text), into)
}

func nilIfEmpty(list []string) []string {
	if len(list) == 0 {
		return nil
	}
	return list
}
