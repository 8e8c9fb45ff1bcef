package bcfapi

import (
	"cmp"
	"strconv"

	"bcfhub/domain"
)

const (
	defaultChanges = 1000
	maxChanges     = 5000
)

func init() {
	register(route{
		method: "GET", path: "/api/v1" + projectPath + "/changes", id: "listChanges", tag: "Sync", summary: "Get the topics that changed, whole",
		about: "Start without a cursor, and repeat with the reply's cursor while more is true. Keep the last cursor for the next sync. " +
			"No change is ever skipped; a topic that changes meanwhile comes again. On 409, drop your copy and start again.",
		params: []param{
			{name: "cursor", about: "The cursor of the last reply."},
			{name: "limit", about: "The most topics and deletions in one reply: 1000 unless you choose, and never over 5000."},
		},
		reply: changesPage{}, handle: listChanges,
	})
}

type changesPage struct {
	Topics  []wholeTopic      `json:"topics"`
	Deleted []string          `json:"deleted_topic_guids" doc:"The topics that were deleted, or that you may no longer see."`
	Merged  map[string]string `json:"merged_topic_guids,omitempty" doc:"For each of the deleted that was merged, the GUID of the topic that holds it now."`
	Cursor  string            `json:"cursor"`
	More    bool              `json:"more"`
}

// wholeTopic is all that the BCF routes say about a topic, but for the bytes of files, and
// the fields that the hub keeps beyond BCF.
type wholeTopic struct {
	topic30
	ownFields
	Comments   []comment21         `json:"comments"`
	Viewpoints []wholeViewpoint    `json:"viewpoints"`
	Files      []file              `json:"files"`
	Related    []relatedTopic      `json:"related_topics"`
	Documents  []documentReference `json:"document_references"`
}

type wholeViewpoint struct {
	viewpoint30
	Components components `json:"components"`
}

func newWholeTopic(p *domain.Project, t *domain.Topic) wholeTopic {
	return wholeTopic{
		topic30: newTopic30(t, nil), ownFields: newOwnFields(p, t),
		Comments: each(t.Comments, func(c domain.Comment) comment21 { return newComment21(t.GUID, &c, nil) }),
		Viewpoints: each(t.Viewpoints, func(v domain.Viewpoint) wholeViewpoint {
			return wholeViewpoint{newViewpoint30(&v, nil), newComponents(&v)}
		}),
		Files: each(t.Files, newFile), Related: newRelatedTopics(t), Documents: each(t.DocumentRefs, newDocumentReference),
	}
}

func listChanges(r *request) (any, error) {
	limit, err := strconv.Atoi(cmp.Or(r.c.Query("limit"), strconv.Itoa(defaultChanges)))
	if err != nil || limit < 1 {
		return nil, domain.Errorf(domain.Invalid, "The limit must be a whole number from 1 to %d.", maxChanges)
	}
	page, err := r.store.Changes(r.ctx, r.actor, r.projectID, r.c.Query("cursor"), min(limit, maxChanges))
	topics := each(page.Topics, func(t *domain.Topic) wholeTopic { return newWholeTopic(r.project, t) })
	return changesPage{topics, orEmpty(page.Deleted), page.Merged, page.Cursor, page.More}, err
}
