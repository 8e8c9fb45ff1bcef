package importexport

import (
	"context"
	"fmt"

	"bcfhub/db"
	"bcfhub/domain"
)

// sampleDecisions go with the first topics of the sample's meeting, by title.
var sampleDecisions = []struct{ title, by, text, priority string }{
	{
		title: "Studio duct runs through the beam on grid C", by: "bim.lead@example.org",
		text: "No web opening. The east half gets its own branch off the corridor main, in the next services model.",
	},
	{
		title: "No slab opening for the supply riser", by: "structural@example.org",
		text: "An opening of 700 × 500, kept 200 from the beam on grid C. The architect adds it to the slab.",
	},
	{
		title: "Soil pipe drops through a secondary beam", by: "bim.lead@example.org", priority: "Critical",
		text: "The stack and the WC move 300 mm to the east. This must be in the model before the steel is ordered.",
	},
}

// holdSampleMeeting gives the sample a meeting that has ended, so that there are minutes to read.
// The sample's people have no accounts, so they act with the hub's own authority.
func holdSampleMeeting(ctx context.Context, store *db.Store, projectID string) error {
	as := func(email string) domain.Actor {
		return domain.Actor{User: domain.User{Email: email, Admin: true}, Source: domain.SourceWeb}
	}
	lead := as("bim.lead@example.org")
	clashes := domain.And(domain.Compare("topic_type", domain.OpEq, "Clash"), domain.In("topic_status", "Open", "In Progress"))
	m, err := store.StartMeeting(ctx, lead, projectID, "Weekly clash review", domain.Query{Filter: clashes})
	if err != nil {
		return err
	}
	for _, email := range []string{"architect@example.org", "mechanical@example.org", "structural@example.org"} {
		if err := store.Attend(ctx, as(email), projectID, m.ID); err != nil {
			return err
		}
	}
	numbers := map[string]int64{}
	for _, item := range m.Agenda {
		numbers[item.Title] = item.Number
	}
	for _, d := range sampleDecisions {
		ref := domain.ByNumber(numbers[d.title])
		if _, err := store.Decide(ctx, as(d.by), projectID, m.ID, ref, d.text, ""); err != nil {
			return fmt.Errorf("decide on %q: %w", d.title, err)
		}
		if d.priority == "" {
			continue
		}
		if _, err := store.EditTopic(ctx, lead, projectID, ref, func(t *domain.Topic) error {
			t.Priority = d.priority
			return nil
		}); err != nil {
			return err
		}
	}
	if _, err := store.EditMeeting(ctx, lead, projectID, m.ID, func(m *domain.Meeting) error {
		m.Notes = "The steel order closes next week, so clashes with the frame came first. The rest go to the next review."
		return nil
	}); err != nil {
		return err
	}
	return store.EndMeeting(ctx, lead, projectID, m.ID)
}
