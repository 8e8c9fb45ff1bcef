package bcfapi

import (
	"strconv"

	"bcfhub/domain"
)

func init() {
	const tag, root = "Topics with the hub's own fields", "/api/v1"
	register(
		route{
			method: "GET", path: root + projectPath + "/topics", id: "listOwnTopics", tag: tag, summary: "List topics",
			about:  topicQueryHelp("number"),
			params: odataParams, reply: []ownTopic{}, handle: listOwnTopics,
		},
		route{method: "GET", path: root + topicPath, id: "getOwnTopic", tag: tag, summary: "Get a topic", reply: ownTopic{}, handle: getOwnTopic},
		route{
			method: "PATCH", path: root + topicPath, id: "updateOwnTopic", tag: tag, summary: "Change a topic's own fields",
			about: "What is left out stays, within custom too. An empty value clears.",
			body:  ownPatch{}, reply: ownTopic{}, ifMatch: true, handle: patchOwnTopic,
		},
	)
}

// ownFields are what the hub keeps on a topic beyond BCF.
type ownFields struct {
	Number      int64          `json:"number" doc:"The topic's number in the project, which server_assigned_id has as text."`
	State       string         `json:"state" doc:"The state in the project's workflow, of which topic_status is the BCF form."`
	Discipline  string         `json:"discipline"`
	CoAssignees []string       `json:"co_assignees"`
	Custom      map[string]any `json:"custom" doc:"By key: a number, or else text. A date is YYYY-MM-DD."`
	Teams       []string       `json:"team_ids" doc:"The teams that the topic is restricted to. Empty if it is open to every member."`
}

type ownTopic struct {
	topic30
	ownFields
}

type ownPatch struct {
	State       *string        `json:"state,omitempty"`
	Discipline  *string        `json:"discipline,omitempty"`
	CoAssignees *[]string      `json:"co_assignees,omitempty"`
	Custom      map[string]any `json:"custom,omitempty"`
	Teams       *[]string      `json:"team_ids,omitempty" doc:"An empty list opens the topic to everyone."`
}

func newOwnFields(p *domain.Project, t *domain.Topic) ownFields {
	own := ownFields{t.Number, t.StateName(), t.Discipline, orEmpty(t.CoAssignees), map[string]any{}, orEmpty(t.RestrictedTo)}
	for key, value := range t.Custom {
		own.Custom[key] = value
		if f, _ := p.CustomField(domain.CustomPrefix + key); f.Kind == domain.CustomNumber {
			own.Custom[key], _ = strconv.ParseFloat(value, 64) // checked when it was written
		}
	}
	return own
}

func (r *request) ownTopic(t *domain.Topic) any {
	return ownTopic{newTopic30(t, nil), newOwnFields(r.project, t)}
}

func listOwnTopics(r *request) (any, error) {
	query, err := r.topicQuery()
	if err != nil {
		return nil, err
	}
	topics, err := r.store.Topics(r.ctx, r.actor, r.projectID, query)
	return each(topics, r.ownTopic), err
}

func getOwnTopic(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) { return r.ownTopic(t), nil })
}

func patchOwnTopic(r *request) (any, error) {
	var in ownPatch
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	return r.editTopic(func(t *domain.Topic) error {
		if err := r.unchanged(r.ownTopic(t)); err != nil {
			return err
		}
		return in.apply(r.project, t)
	}, r.ownTopic)
}

func (in ownPatch) apply(p *domain.Project, t *domain.Topic) error {
	if in.State != nil {
		if err := p.Move(t, *in.State); err != nil {
			return err
		}
	}
	if in.Discipline != nil {
		t.Discipline = *in.Discipline
	}
	if in.CoAssignees != nil {
		t.CoAssignees = *in.CoAssignees
	}
	if in.Teams != nil {
		t.RestrictedTo = *in.Teams
	}
	for key, value := range in.Custom {
		text, isText := value.(string)
		if number, isNumber := value.(float64); isNumber {
			text = strconv.FormatFloat(number, 'f', -1, 64)
		} else if !isText && value != nil {
			return domain.Errorf(domain.Invalid, "custom.%s must be text, a number or null.", key)
		}
		field, _ := domain.FieldByName(domain.CustomPrefix + key)
		if err := field.Set(t, text); err != nil {
			return err
		}
	}
	return nil
}
