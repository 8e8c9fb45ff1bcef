package db_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// scanned matches what filter does, in a way that the tallies cannot answer.
func scanned(filter domain.Expr) domain.Expr {
	return domain.And(filter, domain.Compare("number", domain.OpGt, 0))
}

// talliedScene has more topics than a block of numbers holds, after every kind of write.
func talliedScene(t *testing.T, now time.Time) scene {
	s, ctx, r := newScene(t), t.Context(), rand.New(rand.NewPCG(1, 2))
	pick := func(values ...string) string { return values[r.IntN(len(values))] }
	team := got(s.SaveTeam(ctx, s.coordinator, s.project, domain.Roster{Name: "Client", Members: []string{"editor@example.org"}}))(t)
	archive := &domain.Archive{Version: "3.0"}
	for range 1100 {
		// Many fall exactly on some zone's midnight.
		created := now.Truncate(time.Hour).Add(-time.Duration(2000+r.IntN(8000))*15*time.Minute).AddDate(0, 0, 20)
		topic := &domain.Topic{
			GUID: domain.NewGUID(), Title: "Clash", Created: created, Modified: created.Add(time.Duration(r.IntN(900)) * time.Hour),
			Status: pick("Open", "In Progress", "Resolved", "Closed", ""), Priority: pick("High", "Low", ""), Type: pick("Clash", "Issue"),
			AssignedTo: pick("mep@example.org", "MEP@example.org", ""), Labels: strings.Fields(pick("", "a", "a b", "b b")),
			Due: created.AddDate(0, 0, r.IntN(100)),
		}
		if r.IntN(10) == 0 {
			topic.RestrictedTo, topic.Due = []string{team.ID}, time.Time{}
		}
		archive.Topics = append(archive.Topics, topic)
	}
	got(s.Import(ctx, s.coordinator, s.project, db.Import{Files: []db.ImportFile{{Name: "a.bcf", Archive: archive}}}))(t)
	got(s.ImportPlaces(ctx, s.coordinator, s.project, []domain.PlaceObject{
		{Type: domain.FloorPlace, ID: "ground", Name: "Ground"}, {Type: domain.FloorPlace, ID: "roof", Name: "Roof"},
	}))(t)
	ground, roof := &domain.Placing{FloorID: "ground"}, &domain.Placing{FloorID: "roof"}
	for _, round := range []map[int64]*domain.Placing{{500: ground, 1018: roof, 1019: roof, 1023: ground, 1026: roof}, {1018: ground, 1019: nil}} {
		for number, placing := range round {
			got(s.PlaceTopic(ctx, s.coordinator, s.project, domain.ByNumber(number), placing))(t)
		}
	}
	for number := int64(1018); number < 1030; number++ {
		wantCode(t, s.change(t, s.coordinator, number, func(topic *domain.Topic) {
			topic.Status, topic.Labels, topic.Discipline = pick("Open", "Closed"), []string{"c"}, "Services"
		}), "")
	}
	for _, number := range []int64{1, 500, 1023, 1025} {
		wantCode(t, s.DeleteTopic(ctx, s.coordinator, s.project, domain.ByNumber(number)), "")
	}
	wantSame(t, "restored", got(s.RestoreTopics(ctx, s.coordinator, s.project, domain.ByNumber(500).Filter()))(t), 1)
	got(s.RestrictTopic(ctx, s.coordinator, s.project, domain.ByNumber(1026), []string{team.ID}))(t)
	wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) {
		var entries []domain.StateEntry
		for _, name := range p.StateNames() {
			entry := domain.StateEntry{Was: name, State: p.State(name)}
			if name == "Resolved" {
				entry.Category = domain.CategoryActive
			}
			entries = append(entries, entry)
		}
		return p.SetWorkflow(entries, false)
	}), "")
	return s
}

func TestTalliesAgreeWithScans(t *testing.T) {
	now := time.Now().UTC()
	s, ctx := talliedScene(t, now), t.Context()
	same := func(what string, tallied, read any) {
		t.Helper()
		if !reflect.DeepEqual(tallied, read) {
			t.Errorf("%s\ntallied %+v\nscanned %+v", what, tallied, read)
		}
	}
	dashboards := func(actor domain.Actor) {
		for _, zone := range []string{"UTC", "Europe/Amsterdam", "America/Los_Angeles", "Asia/Kathmandu", "Pacific/Auckland"} {
			local := now.In(got(time.LoadLocation(zone))(t))
			same("dashboard in "+zone, got(s.Dashboard(ctx, actor, s.project, domain.Expr{}, domain.Facets[:4], local))(t),
				got(s.Dashboard(ctx, actor, s.project, scanned(domain.Expr{}), domain.Facets[:4], local))(t))
		}
	}
	for _, actor := range []domain.Actor{s.viewer, s.editor} {
		for _, filter := range []domain.Expr{
			{}, domain.In("state", "Open", "Closed"), domain.Not(domain.In("state", "Open")), domain.Compare("state", domain.OpEq, nil),
			domain.Compare("settled_date", domain.OpNe, nil), domain.Compare("settled_date", domain.OpLt, now.AddDate(0, 0, -30)),
			domain.Or(domain.In("state", "Open"), domain.In("assigned_to", "Mep@example.org")), domain.In("labels", "a", "b"),
			domain.And(domain.In("priority", "High"), domain.In("topic_type", "Clash")),
		} {
			what := fmt.Sprintf("%s, %+v", actor.User.Email, filter)
			same(what, got(s.CountTopics(ctx, actor, s.project, filter))(t), got(s.CountTopics(ctx, actor, s.project, scanned(filter)))(t))
			for _, by := range []string{"state", "assigned_to", "joined.priority", "discipline", "floor", "labels", "joined.labels"} {
				same(what+" by "+by, got(s.TopicCounts(ctx, actor, s.project, filter, by))(t), got(s.TopicCounts(ctx, actor, s.project, scanned(filter), by))(t))
			}
			for i, number := range []int64{2, 511, 512, 700, 1022, 1023, 1024, 1026, 1100} {
				order := []domain.Order{{Field: "number", Desc: i%2 == 1}}
				same(fmt.Sprint(what, " at ", number), got(s.TopicPosition(ctx, actor, s.project, number, domain.Query{Filter: filter, Order: order}))(t),
					got(s.TopicPosition(ctx, actor, s.project, number, domain.Query{Filter: scanned(filter), Order: order}))(t))
			}
		}
		dashboards(actor)
	}

	misdated := &domain.Archive{Version: "3.0", Topics: []*domain.Topic{{GUID: domain.NewGUID(), Title: "Ahead", Status: "Closed", Created: now.AddDate(1, 0, 0)}}}
	got(s.Import(ctx, s.editor, s.project, db.Import{Files: []db.ImportFile{{Name: "b.bcf", Archive: misdated}}}))(t)
	dashboards(s.viewer)
}

func TestSearchTakesWildcardsLiterally(t *testing.T) {
	s := newScene(t)
	for _, title := range []string{"slope 100% too low", "slope 1000 too low", `a_b\c`, "axbc"} {
		s.raise(t, domain.Topic{Title: title})
	}
	for _, text := range []string{"100%", "a_b", `\`, `b\c`, "%"} {
		if n := got(s.CountTopics(t.Context(), s.viewer, s.project, got(domain.Search(text))(t)))(t); n != 1 {
			t.Errorf("%q matches %d topics, not 1", text, n)
		}
	}
}
