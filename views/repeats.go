package views

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"bcfhub/domain"
)

func init() {
	icons["repeat"] = "M2 5.5h8.5V14H2zM5.5 5.5V2H14v8.5h-3.5"
	icons["merge"] = "M4 2v12M12 2v1.5C12 8 4 6.5 4 11M2 12l2 2 2-2"
	projectLinks = append(projectLinks, link{order: 15, label: "Repeats", icon: "repeat", path: "repeats", also: []string{"groups"}})
	eventPhrases[domain.TopicMerged] = "merged the topic into another"
	eventPhrases[domain.TopicUnmerged] = "undid a merge"
	eventPhrases[domain.RepeatDismissed] = "said that it is no repeat"
	eventPhrases[domain.RepeatRecalled] = "had it offered as a repeat again"
}

// MergeSummary puts a merge into words.
func MergeSummary(merged []domain.MergedTopic) string {
	return fmt.Sprintf("#%d is merged into #%d.", merged[0].Topic.Number, merged[0].Into.Number)
}

// sure returns the offers that one button may answer, of those whose earlier topic is settled or is not.
func sure(repeats []domain.Repeat, settled bool) []domain.Repeat {
	repeats = slices.DeleteFunc(slices.Clone(repeats), func(r domain.Repeat) bool { return r.SameFile || r.Settled != settled || !r.Mergeable() })
	return repeats[:min(len(repeats), domain.MaxRepeatAnswers)]
}

// weak returns the offers for topics of one file.
func weak(repeats []domain.Repeat) []domain.Repeat {
	repeats = slices.DeleteFunc(slices.Clone(repeats), func(r domain.Repeat) bool { return !r.SameFile })
	return repeats[:min(len(repeats), domain.MaxRepeatAnswers)]
}

func elementName(e domain.Element) string {
	if e.Class == "" {
		return e.GlobalID
	}
	return cmp.Or(e.Name, e.Class)
}

// sharedElements names what two topics have in common, as far as the models know it.
func sharedElements(r domain.Repeat) string {
	var names []string
	for _, e := range r.Elements {
		if e.Class != "" && len(names) < 3 {
			names = append(names, elementName(e))
		}
	}
	same := "The same " + count(r.Count, "element")
	if r.Count == 1 {
		same = "The same element"
	}
	if len(names) == 0 {
		return same
	}
	if len(names) < r.Count {
		names = append(names, "…")
	}
	return same + ": " + strings.Join(names, ", ")
}

// gist is what tells a topic from another with the same title.
func gist(t *domain.Topic) string {
	text := t.Description
	for _, c := range t.Comments {
		text = cmp.Or(text, c.Text)
	}
	if text == t.Title {
		return ""
	}
	return shortened(text)
}

// verdict is the last word on a settled topic, which most often says why it was settled.
func verdict(t *domain.Topic) *domain.Comment {
	for i, c := range slices.Backward(t.Comments) {
		if c.Text != "" && !c.TellsOfMerge() && shortened(c.Text) != gist(t) {
			return &t.Comments[i]
		}
	}
	return nil
}

func shortened(text string) string {
	if runes := []rune(strings.Join(strings.Fields(text), " ")); len(runes) > 160 {
		return string(runes[:160]) + "…"
	}
	return strings.Join(strings.Fields(text), " ")
}

func groupURL(ctx context.Context, g domain.TopicGroup, parts ...string) string {
	return here(ctx, append([]string{"groups", g.Element.GlobalID}, parts...)...)
}

func groupFacts(g domain.TopicGroup) string {
	return strings.Join(slices.DeleteFunc([]string{count(g.Size, "unsettled topic"), g.Element.Class, g.Element.Storey}, func(s string) bool { return s == "" }), " · ")
}

func groupOwners(ctx context.Context, g domain.TopicGroup) string {
	switch {
	case len(g.Assignees) > 1 && slices.Contains(g.Assignees, ""):
		return "Partly unassigned"
	case len(g.Assignees) > 1:
		return count(len(g.Assignees), "assignee")
	case len(g.Assignees) == 0 || g.Assignees[0] == "":
		return "Unassigned"
	}
	return personName(ctx, g.Assignees[0])
}
