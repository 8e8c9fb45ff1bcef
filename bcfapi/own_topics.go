package bcfapi

import (
	"slices"
	"strconv"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	const tag, root = "Topics with the hub's own fields", "/api/v1"
	register(
		route{
			method: "GET", path: root + projectPath + "/topics", id: "listOwnTopics", tag: tag, summary: "List topics",
			about:  queryHelp("number", db.TopicQueryFields()) + " A custom field is custom_ and its key.",
			params: odataParams, reply: []ownTopic{}, handle: listOwnTopics,
		},
		route{method: "GET", path: root + topicPath, id: "getOwnTopic", tag: tag, summary: "Get a topic", reply: ownTopic{}, handle: getOwnTopic},
		route{
			method: "PATCH", path: root + topicPath, id: "patchOwnTopic", tag: tag, summary: "Change a topic's own fields",
			about: "What is left out stays, within custom too. An empty value clears.",
			body:  ownPatch{}, reply: ownTopic{}, ifMatch: true, handle: patchOwnTopic,
		},
	)
}

// ownFields are what the hub keeps on a topic beyond BCF.
type ownFields struct {
	State       string         `json:"state" doc:"The state in the project's workflow, of which topic_status is the BCF form."`
	Discipline  string         `json:"discipline"`
	CoAssignees []string       `json:"co_assignees"`
	Custom      map[string]any `json:"custom" doc:"By key: a number, or else text. A date is YYYY-MM-DD."`
}

type ownTopic struct {
	topic30
	ownFields
}

type ownPatch struct {
	State       *string        `json:"state"`
	Discipline  *string        `json:"discipline"`
	CoAssignees *[]string      `json:"co_assignees"`
	Custom      map[string]any `json:"custom"`
}

func newOwnFields(p *domain.Project, t *domain.Topic) ownFields {
	own := ownFields{t.StateName(), t.Discipline, orEmpty(t.CoAssignees), map[string]any{}}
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

// customPrefix stands for domain.CustomPrefix in OData, whose names have no dots.
const customPrefix = "custom_"

func listOwnTopics(r *request) (any, error) {
	fields := db.TopicQueryFields()
	for _, f := range r.project.Settings.Custom {
		fields[customPrefix+f.Key] = map[domain.CustomKind]domain.Kind{
			domain.CustomText: domain.KindText, domain.CustomChoice: domain.KindText,
			domain.CustomNumber: domain.KindNumber, domain.CustomDate: domain.KindTime,
		}[f.Kind]
	}
	query, err := r.query(fields)
	if err != nil {
		return nil, err
	}
	nameCustomFields(&query.Filter)
	for i := range query.Order {
		nameCustomField(&query.Order[i].Field)
	}
	topics, err := r.store.Topics(r.ctx, r.actor, r.projectID, query)
	return each(topics, r.ownTopic), err
}

func nameCustomFields(e *domain.Expr) {
	nameCustomField(&e.Field)
	for i := range e.Args {
		nameCustomFields(&e.Args[i])
	}
}

func nameCustomField(name *string) {
	if key, custom := strings.CutPrefix(*name, customPrefix); custom {
		*name = domain.CustomPrefix + key
	}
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
		if *in.State != t.StateName() && !slices.Contains(p.StateNames(), *in.State) {
			return domain.Errorf(domain.Invalid, "The workflow has no state %q. Use one of: %s.", *in.State, strings.Join(p.StateNames(), ", "))
		}
		t.Enter(p.State(*in.State))
	}
	if in.Discipline != nil {
		t.Discipline = *in.Discipline
	}
	if in.CoAssignees != nil {
		t.CoAssignees = *in.CoAssignees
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
