package views

import (
	"context"
	"fmt"
	"net/url"
	"strconv"

	"bcfhub/domain"
)

// notedElements is how many elements a line of the timeline names.
const notedElements = 3

func init() {
	icons["compare"] = "M8 1.5v13M6 3.5H2.5v9H6M10 3.5h3.5v9H10zM10 8h3.5"
	builtInViews = append(builtInViews, domain.SavedView{Name: "Check again", Params: domain.CheckAgainParams})
	eventViews[domain.ElementsChanged], eventViews[domain.ElementsUnchanged] = revisionNote, revisionNote
	eventPhrases[domain.CheckConfirmed] = "checked it against the new model and confirmed the fix"
	eventPhrases[domain.CheckReopened] = "checked it against the new model and found it not fixed"
}

// TopicURLIn is a topic's page within the list that has these parameters.
func TopicURLIn(t *domain.Topic, list url.Values) string { return withParams(TopicURL(t), list) }

// changesURL is the page that compares two revisions. A from of 0 is the one before to.
func changesURL(ctx context.Context, modelID int64, from, to int, more ...string) string {
	params := url.Values{"to": {strconv.Itoa(to)}}
	if from != 0 && from != to-1 {
		params.Set("from", strconv.Itoa(from))
	}
	return withParams(here(ctx, "models", strconv.FormatInt(modelID, 10), "changes"), params, more...)
}

// comparing is the value of the viewer's parameter "compare".
func comparing(modelID int64, from, to int) string { return fmt.Sprintf("%d.%d.%d", modelID, from, to) }

// verdictOutcome says where a verdict leaves the topic.
func verdictOutcome(ctx context.Context, t *domain.Topic, verdict domain.Verdict) string {
	switch name := frame(ctx).Project.StateAfter(t, verdict).Name; {
	case name != t.StateName():
		return "set to " + name
	case name == "":
		return "leave open"
	default:
		return "keep " + name
	}
}

func checkHeadline(checks domain.Checks) string {
	for _, c := range checks {
		if c.Reason == domain.CheckUnchanged && c.Total == 0 {
			return "Marked resolved, but its elements did not change"
		}
	}
	return "Did the new model fix it?"
}

func revisionSpan(c domain.Check) string {
	if c.After.Number-c.Before.Number == 1 {
		return fmt.Sprintf("Revision %d", c.After.Number)
	}
	return fmt.Sprintf("Revisions %d to %d", c.Before.Number+1, c.After.Number)
}

var kindTitles = map[domain.ChangeKind]string{
	domain.Added: "Added", domain.Removed: "Removed", domain.Moved: "Moved", domain.Reshaped: "Reshaped",
	domain.PartsChanged: "Parts", domain.PropertiesChanged: "Properties",
}
