package bcfapi

import "bcfhub/domain"

func init() {
	const tag, root = "Revisions", "/api/v1"
	register(route{
		method: "GET", path: root + projectPath + "/check-again", id: "listCheckAgain", tag: tag, summary: "List the topics that a revision has flagged",
		about: "These are the open topics whose elements changed, and the resolved ones whose elements did not. " +
			"The list is up to date once the upload has been answered.",
		params: pageParams, reply: []flaggedTopic{}, handle: listCheckAgain,
	}, route{
		method: "GET", path: root + topicPath + "/check", id: "getCheck", tag: tag, summary: "Get what revisions did to a topic's elements",
		reply: topicCheck{}, handle: getCheck,
	}, route{
		method: "POST", path: root + topicPath + "/check", id: "answerCheck", tag: tag, summary: "Confirm or reopen a flagged topic",
		about: "Either takes the topic out of the list. To confirm makes an open topic resolved and a resolved one closed, as far as " +
			"the workflow lets you. To reopen makes a resolved topic open. A topic that is not flagged gives 409.",
		body: checkAnswer{}, reply: ownTopic{}, handle: answerCheck,
	})
}

type flaggedTopic struct {
	GUID string `json:"topic_guid"`
}

type topicCheck struct {
	Flagged bool            `json:"flagged"`
	Checks  []modelCheck    `json:"checks" doc:"One for each model that was revised since the topic last moved in the workflow."`
	Raised  []modelRevision `json:"raised_against" doc:"The revision of each of the topic's models that it was raised against."`
}

type modelRevision struct {
	ModelID  int64  `json:"model_id"`
	Model    string `json:"model"`
	Revision int    `json:"revision"`
}

type modelCheck struct {
	ModelID  int64                  `json:"model_id"`
	Model    string                 `json:"model"`
	Reason   domain.CheckReason     `json:"reason" doc:"changed or unchanged flag the topic. backed is for a resolved topic whose elements changed, and confirmed for one that was answered so."`
	From     int                    `json:"from"`
	To       int                    `json:"to"`
	Total    int                    `json:"total" doc:"How many of the topic's elements changed."`
	Elements []domain.ElementChange `json:"elements" doc:"The first 20 of them."`
}

type checkAnswer struct {
	Verdict domain.Verdict `json:"verdict" doc:"confirm or reopen."`
}

func listCheckAgain(r *request) (any, error) {
	guids, err := r.store.CheckAgain(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(guids, func(guid string) flaggedTopic { return flaggedTopic{guid} }))
}

func getCheck(r *request) (any, error) {
	t, err := r.store.Topic(r.ctx, r.actor, r.projectID, r.topicRef())
	if err != nil {
		return nil, err
	}
	checks, err := r.store.Checks(r.ctx, r.actor, t)
	if err != nil {
		return nil, err
	}
	models, err := r.store.TopicModels(r.ctx, r.actor, r.projectID, t)
	if err != nil {
		return nil, err
	}
	history, err := r.store.TopicHistory(r.ctx, r.actor, t, models.Wanted)
	return topicCheck{
		Flagged: checks.Flagged(),
		Checks: each(checks, func(c domain.Check) modelCheck {
			return modelCheck{c.Model.ID, c.Model.Name, c.Reason, c.Before.Number, c.After.Number, c.Total, orEmpty(c.Changes)}
		}),
		Raised: each(models.Wanted, func(m domain.Model) modelRevision {
			return modelRevision{m.ID, m.Name, max(1, history.Raised[m.ID].Number)}
		}),
	}, err
}

func answerCheck(r *request) (any, error) {
	var in checkAnswer
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	t, err := r.store.AnswerCheck(r.ctx, r.actor, r.projectID, r.topicRef(), in.Verdict, 0)
	if err != nil {
		return nil, err
	}
	return r.ownTopic(t), nil
}
