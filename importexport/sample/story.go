package sample

// The people of the project, by role.
const (
	architect   = "architect@example.org"
	engineer    = "structural@example.org"
	mechanical  = "mechanical@example.org"
	electrical  = "electrical@example.org"
	fireSafety  = "fire.safety@example.org"
	coordinator = "bim.lead@example.org"
	client      = "client@example.org"
)

// story is a topic before it has dates and a snapshot.
type story struct {
	title, description     string
	kind, status, priority string
	author, assignee       string
	labels                 []string
	// age and due are days before and after today. A due of 0 is none.
	age, due int
	view     view
	// clash names two elements that overlap. They are painted red and amber.
	clash   [2]string
	replies []reply
}

type reply struct {
	author, text string
	view         *view
}

func names(list ...string) []string { return list }
