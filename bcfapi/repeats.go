package bcfapi

import (
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

// mostOffers is the longest page of repeats, merges or groups.
const mostOffers = 1000

var offerParams = []param{{name: "$top", about: "How many rows to return: up to 1000, which is the default."}, pageParams[1]}

func init() {
	const tag, base, topic = "Repeats and groups", "/api/v1" + projectPath, "/api/v1" + topicPath
	register(
		route{
			method: "GET", path: base + "/repeats", id: "listRepeats", tag: tag, summary: "List the topics that repeat an earlier one",
			about:  "Those whose earlier topic is resolved or closed come first.",
			params: append([]param{{name: "import_id", about: "Only the topics that this import created."}}, offerParams...), reply: []repeatOffer{}, handle: listRepeats,
		},
		route{
			method: "GET", path: topic + "/repeats", id: "listTopicRepeats", tag: tag, summary: "Ask whether a topic has been seen before",
			about: "Call it once the topic has its viewpoint. The topic's own offer comes first, then those of topics that repeat it.", params: offerParams, reply: []repeatOffer{}, handle: listRepeats,
		},
		route{method: "PUT", path: topic + "/dismissal", id: "dismissRepeat", tag: tag, summary: "Declare that a topic is no repeat", handle: dismissRepeat(true)},
		route{method: "DELETE", path: topic + "/dismissal", id: "recallRepeat", tag: tag, summary: "Have a dismissed topic offered again", handle: dismissRepeat(false)},
		route{
			method: "POST", path: base + "/repeats/links", id: "linkRepeats", tag: tag, summary: "Link repeats to their earlier topics",
			about: "Each topic becomes related to the other, which ends the offer. All or nothing.", body: repeatPairs{}, handle: linkRepeats,
		},
		route{
			method: "POST", path: base + "/merges", id: "mergeTopics", tag: tag, summary: "Merge topics into earlier ones",
			about: "Any two topics can be merged if the same people see them. The merged topic's GUID then leads to the other on every route. All or nothing.",
			body:  mergeInput{}, reply: []merge{}, status: fiber.StatusCreated, handle: mergeTopics,
		},
		route{method: "GET", path: base + "/merges", id: "listMerges", tag: tag, summary: "List the merges, latest first", params: offerParams, reply: []merge{}, handle: listMerges},
		route{
			method: "DELETE", path: topic + "/merge", id: "undoMerge", tag: tag, summary: "Undo a merge",
			about: "The path names the topic that was merged into another.", reply: topicBrief{}, handle: undoMerge,
		},
	)
}

type topicBrief struct {
	GUID   string `json:"topic_guid"`
	Number int64  `json:"number"`
	Title  string `json:"title"`
	State  string `json:"state"`
}

func newTopicBrief(t *domain.Topic) topicBrief {
	return topicBrief{t.GUID, t.Number, t.Title, t.StateName()}
}

type elementBrief struct {
	GlobalID string `json:"global_id" doc:"Or tool: and the authoring tool's id, for an element that has no GlobalId."`
	Class    string `json:"ifc_class,omitempty" doc:"If a model of the project holds the element."`
	Name     string `json:"name,omitempty"`
}

func newElementBrief(e domain.Element) elementBrief { return elementBrief{e.GlobalID, e.Class, e.Name} }

type repeatOffer struct {
	Topic    topicBrief     `json:"topic"`
	Earlier  topicBrief     `json:"earlier"`
	Settled  bool           `json:"earlier_settled" doc:"The earlier topic is resolved or closed."`
	SameFile bool           `json:"same_file" doc:"Both came in one file, so they may well be two remarks on the same elements."`
	Count    int            `json:"element_count,omitempty" doc:"Not in the reply to an import."`
	Elements []elementBrief `json:"elements,omitempty" doc:"The first ten. Not in the reply to an import."`
}

func newRepeatOffer(r domain.Repeat) repeatOffer {
	return repeatOffer{newTopicBrief(r.Topic), newTopicBrief(r.Earlier), r.Settled, r.SameFile, r.Count, each(r.Elements, newElementBrief)}
}

type repeatPair struct {
	Topic   string `json:"topic_guid"`
	Earlier string `json:"earlier_topic_guid"`
}

type repeatPairs struct {
	Pairs []repeatPair `json:"pairs" doc:"Up to 1000."`
}

func (in repeatPairs) read() ([]domain.RepeatPair, error) {
	pairs := make([]domain.RepeatPair, len(in.Pairs))
	for i, pair := range in.Pairs {
		if pair.Topic == "" || pair.Earlier == "" {
			return nil, domain.Errorf(domain.Invalid, "Each of pairs needs a topic_guid and an earlier_topic_guid.")
		}
		pairs[i] = domain.RepeatPair{Topic: domain.ByGUID(pair.Topic), Earlier: domain.ByGUID(pair.Earlier)}
	}
	return pairs, nil
}

type mergeInput struct {
	repeatPairs
	Reopen bool `json:"reopen,omitempty" doc:"An earlier topic that is resolved or closed takes on the state of its repeat."`
}

type merge struct {
	Topic  topicBrief `json:"topic"`
	Into   topicBrief `json:"into"`
	Date   timestamp  `json:"date"`
	Author string     `json:"author"`
}

func newMerge(m domain.MergedTopic) merge {
	return merge{newTopicBrief(m.Topic), newTopicBrief(m.Into), timestamp(m.At), m.Author}
}

func (r *request) offerPage() (skip, top int, err error) {
	q, err := r.page()
	if err != nil || q.Top == nil {
		return q.Skip, mostOffers, err
	}
	if *q.Top > mostOffers {
		return 0, 0, domain.Errorf(domain.Invalid, "$top can be up to %d here. Page with $skip.", mostOffers)
	}
	return q.Skip, *q.Top, nil
}

func listRepeats(r *request) (_ any, err error) {
	var q db.RepeatQuery
	if q.Skip, q.Top, err = r.offerPage(); err != nil {
		return nil, err
	}
	if id := r.c.Query("import_id"); id != "" {
		if q.Import, err = strconv.ParseInt(id, 10, 64); err != nil || q.Import < 1 {
			return nil, domain.Errorf(domain.Invalid, "import_id must be the number that the import's reply gave.")
		}
	}
	if r.param("topic_guid") != "" {
		if q.Topic, err = r.store.Topic(r.ctx, r.actor, r.projectID, r.topicRef()); err != nil {
			return nil, err
		}
	}
	page, _, err := r.store.Repeats(r.ctx, r.actor, r.projectID, q)
	return each(page, newRepeatOffer), err
}

func dismissRepeat(dismissed bool) func(*request) (any, error) {
	return func(r *request) (any, error) {
		return nil, r.store.DismissRepeats(r.ctx, r.actor, r.projectID, []domain.TopicRef{r.topicRef()}, dismissed)
	}
}

func linkRepeats(r *request) (any, error) {
	var in repeatPairs
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	pairs, err := in.read()
	if err != nil {
		return nil, err
	}
	return nil, r.store.LinkRepeats(r.ctx, r.actor, r.projectID, pairs)
}

func mergeTopics(r *request) (any, error) {
	var in mergeInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	pairs, err := in.read()
	if err != nil {
		return nil, err
	}
	merged, err := r.store.MergeTopics(r.ctx, r.actor, r.projectID, pairs, in.Reopen)
	return each(merged, newMerge), err
}

func listMerges(r *request) (any, error) {
	skip, top, err := r.offerPage()
	if err != nil {
		return nil, err
	}
	merged, _, err := r.store.MergedTopics(r.ctx, r.actor, r.projectID, nil, skip, top)
	return each(merged, newMerge), err
}

func undoMerge(r *request) (any, error) {
	parted, err := r.store.UndoMerges(r.ctx, r.actor, r.projectID, []domain.TopicRef{r.topicRef()})
	if err != nil {
		return nil, err
	}
	return newTopicBrief(parted[0]), nil
}
