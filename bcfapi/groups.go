package bcfapi

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

// mostListedInGroup is how many topics each group of the list names.
const mostListedInGroup = 100

func init() {
	const tag, list = "Repeats and groups", "/api/v1" + projectPath + "/groups"
	register(
		route{
			method: "GET", path: list, id: "listGroups", tag: tag, summary: "List the elements that several unsettled topics share",
			about: "The largest group comes first. Each names its first 100 topics.", params: offerParams, reply: []group{}, handle: listGroups,
		},
		route{method: "GET", path: list + "/{global_id}", id: "getGroup", tag: tag, summary: "Get an element's unsettled topics", reply: group{}, handle: getGroup},
		route{
			method: "POST", path: list + "/{global_id}/answers", id: "answerGroup", tag: tag, summary: "Assign, move and comment on a group as one",
			about: "What is left out stays, and an empty value clears. A topic that refuses the change is skipped.",
			body:  groupAnswer{}, reply: groupResult{}, status: fiber.StatusCreated, handle: answerGroup,
		},
		route{
			method: "DELETE", path: list + "/{global_id}/answers/{answer_id}", id: "undoGroupAnswer", tag: tag, summary: "Take back an answer",
			about: "A topic on which somebody has built since is skipped.", reply: groupResult{}, handle: undoGroupAnswer,
		},
	)
}

type group struct {
	Element   elementBrief `json:"element"`
	Size      int          `json:"size"`
	Assignees []string     `json:"assignees" doc:"The distinct ones. An empty one stands for topics that have none."`
	Topics    []topicBrief `json:"topics"`
}

func newGroup(g domain.TopicGroup) group {
	return group{newElementBrief(g.Element), g.Size, orEmpty(g.Assignees), each(g.Topics, newTopicBrief)}
}

type groupAnswer struct {
	AssignedTo *string `json:"assigned_to,omitempty"`
	State      *string `json:"state,omitempty"`
	Priority   *string `json:"priority,omitempty"`
	Due        *string `json:"due_date,omitempty"`
	Comment    string  `json:"comment,omitempty"`
	Except     []int64 `json:"except,omitempty" doc:"The numbers of topics to leave out, up to 1000."`
}

type groupResult struct {
	ID      string         `json:"answer_id,omitempty"`
	Changed int            `json:"changed"`
	Skipped []skippedTopic `json:"skipped"`
}

type skippedTopic struct {
	Number  int64  `json:"number"`
	Message string `json:"message"`
}

func newGroupResult(result domain.BulkResult) groupResult {
	return groupResult{result.Batch, result.Changed, each(result.Skipped, func(s domain.Skipped) skippedTopic { return skippedTopic{s.Number, s.Reason.Error()} })}
}

func listGroups(r *request) (any, error) {
	skip, top, err := r.offerPage()
	if err != nil {
		return nil, err
	}
	groups, _, err := r.store.Groups(r.ctx, r.actor, r.projectID, db.GroupQuery{Skip: skip, Top: top, Topics: mostListedInGroup})
	return each(groups, newGroup), err
}

func getGroup(r *request) (any, error) {
	g, err := r.store.Group(r.ctx, r.actor, r.projectID, r.param("global_id"), domain.MaxBulk)
	if err != nil {
		return nil, err
	}
	return newGroup(*g), nil
}

func answerGroup(r *request) (any, error) {
	var in groupAnswer
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	if len(in.Except) > mostOffers {
		return nil, domain.Errorf(domain.TooLarge, "except can name up to %d topics. Name fewer.", mostOffers)
	}
	bulk := domain.Bulk{Set: map[string]string{}, Comment: in.Comment}
	for name, value := range map[string]*string{"assigned_to": in.AssignedTo, "state": in.State, "priority": in.Priority, "due_date": in.Due} {
		if value != nil {
			bulk.Set[name] = *value
		}
	}
	except := domain.Or(each(in.Except, func(number int64) domain.Expr { return domain.ByNumber(number).Filter() })...)
	result, err := r.store.BulkEdit(r.ctx, r.actor, r.projectID, domain.And(r.project.InGroup(r.param("global_id")), domain.Not(except)), bulk)
	return newGroupResult(result), err
}

func undoGroupAnswer(r *request) (any, error) {
	result, err := r.store.UndoBulk(r.ctx, r.actor, r.projectID, r.param("answer_id"))
	result.Batch = ""
	return newGroupResult(result), err
}
