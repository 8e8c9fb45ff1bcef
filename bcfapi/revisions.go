package bcfapi

import (
	"cmp"
	"strconv"
	"time"

	"bcfhub/domain"
)

const defaultElementChanges, maxElementChanges = 1000, 5000

func init() {
	const tag, modelPath = "Revisions", "/api/v1" + projectPath + "/models/{model_id}"
	register(route{
		method: "GET", path: modelPath + "/revisions", id: "listRevisions", tag: tag, summary: "List a model's revisions",
		about: "Newest first.", params: pageParams, reply: []revisionReply{}, handle: listRevisions,
	}, route{
		method: "GET", path: modelPath + "/changes", id: "compareRevisions", tag: tag, summary: "Compare two revisions of a model",
		about: "Elements are matched by GlobalId. Instance numbers, their order and the owner history make no difference.",
		params: []param{
			{name: "to", about: "The number of the later revision. Without it, the latest."},
			{name: "from", about: "The number of the earlier revision. Without it, the one before to."},
			{name: "kind", about: "Only elements with this change: added, removed, moved, reshaped, parts or properties."},
			{name: "$top", about: "How many elements to return: 1000 unless you choose, and never over 5000."},
			{name: "$skip", about: "How many elements to leave out first."},
		},
		reply: comparisonReply{}, handle: compareRevisions,
	})
}

type revisionReply struct {
	Revision int                  `json:"revision"`
	Filename string               `json:"filename"`
	Schema   string               `json:"schema"`
	Elements int                  `json:"elements"`
	Added    time.Time            `json:"added"`
	AddedBy  string               `json:"added_by"`
	Changes  *domain.ChangeCounts `json:"changes,omitempty" doc:"Against the revision before, if there is one."`
}

type comparisonReply struct {
	From     int                    `json:"from"`
	To       int                    `json:"to"`
	Counts   domain.ChangeCounts    `json:"counts" doc:"Of all changes. An element can count under several kinds."`
	Total    int                    `json:"total" doc:"How many elements are of the kind asked for."`
	Elements []domain.ElementChange `json:"elements"`
}

// modelID is 0, which no model has, for what is no number.
func (r *request) modelID() int64 {
	id, _ := strconv.ParseInt(r.param("model_id"), 10, 64)
	return id
}

func listRevisions(r *request) (any, error) {
	model, err := r.store.Model(r.ctx, r.actor, r.projectID, r.modelID())
	if err != nil {
		return nil, err
	}
	return paged(r, each(model.Revisions, func(v domain.Revision) revisionReply {
		return revisionReply{v.Number, v.Filename, v.Schema, v.Elements, v.Added, v.AddedBy, v.Changes}
	}))
}

func compareRevisions(r *request) (any, error) {
	query := domain.ComparisonQuery{Kind: domain.ChangeKind(r.c.Query("kind")), Top: new(defaultElementChanges)}
	for name, into := range map[string]*int{"from": &query.From, "to": &query.To, "$top": query.Top, "$skip": &query.Skip} {
		n, err := strconv.Atoi(cmp.Or(r.c.Query(name), strconv.Itoa(*into)))
		if err != nil || n < 0 {
			return nil, domain.Errorf(domain.Invalid, "%s must be a whole number.", name)
		}
		*into = n
	}
	*query.Top = min(*query.Top, maxElementChanges)
	c, err := r.store.Compare(r.ctx, r.actor, r.projectID, r.modelID(), query)
	return comparisonReply{c.Before.Number, c.After.Number, c.Counts, c.Total, c.Changes}, err
}
