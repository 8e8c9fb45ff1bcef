package views

import (
	"context"
	"io"
	"net/url"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// WorkTab is one question that My work asks of every project.
type WorkTab struct {
	name, label, empty string
	// Params are those of the topic list that answers it.
	Params url.Values
}

var workTabs = []WorkTab{
	{"", "Assigned to me", "Unresolved topics appear here when they are assigned to you or to one of your teams.",
		url.Values{"assignee": {domain.Me}, "category": {"active", "open"}}},
	{"overdue", "Overdue", "Nothing of yours is past its due date.",
		url.Values{"assignee": {domain.Me}, "due": {"overdue"}}},
	{"check", "To check", "Topics that you raised appear here when someone has resolved them, until they are closed.",
		url.Values{"author": {domain.Me}, "category": {"resolved"}}},
	{"raised", "Raised by me", "Topics that you raised appear here until they are resolved.",
		url.Values{"author": {domain.Me}, "category": {"active", "open"}}},
}

// WorkTabNamed returns the tab of that name, or else the first.
func WorkTabNamed(name string) WorkTab {
	for _, tab := range workTabs {
		if tab.name == name {
			return tab
		}
	}
	return workTabs[0]
}

// inProject renders a part of a page that is outside any project as if it were in this one.
func inProject(work domain.Work, part templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		f := *frame(ctx)
		f.Project = work.Project
		return part.Render(WithFrame(ctx, &f), w)
	})
}

func init() { headerExtras = append([]templ.Component{workLinks()}, headerExtras...) }
