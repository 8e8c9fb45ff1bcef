package db_test

import (
	"fmt"
	"testing"
	"time"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

func TestToolUseAddsUpAcrossNodesAndStaysBounded(t *testing.T) {
	t.Parallel()
	url, ctx, admin := dbtest.URL(t), t.Context(), domain.Operator()
	one, other, sql := dbtest.Open(t, url), dbtest.Open(t, url), dbtest.SQL(t, url)
	checker, hourAgo := domain.Caller{Email: "engineer@example.org", Via: "Checker", Agent: "nul\x00 and \xff"}, time.Now().Add(-time.Hour)
	request := domain.ToolRequest{Caller: checker, At: time.Now(), Took: 4 * time.Millisecond, Method: "GET", Route: "/topics", Status: 400}
	for round := range 12 {
		for range 30 {
			request.Message = fmt.Sprint("round ", round)
			one.NoteToolRequest(request)
		}
		if round == 5 {
			got(sql.Exec("ALTER TABLE tool_failures RENAME TO out_of_reach"))(t)
			_, err := one.ToolUses(ctx, admin, hourAgo, "", 10)
			wantCode(t, err, domain.Internal)
			got(sql.Exec("ALTER TABLE out_of_reach RENAME TO tool_failures"))(t)
		} else {
			got(one.ToolUses(ctx, admin, hourAgo, "", 10))(t)
		}
	}
	request.Status = 200
	other.NoteToolRequest(request)
	report := got(other.ToolReport(ctx, admin, got(other.ToolUses(ctx, admin, hourAgo, "check", 10))(t)[0].ID(), hourAgo))(t)
	want := domain.RouteUse{Route: "GET /topics", Requests: 361, Failures: 360, Mean: request.Took}
	if len(report.Routes) != 1 || report.Routes[0] != want || len(report.Latest) != 200 || report.LastFailure.Message != "round 11" {
		t.Errorf("%+v with %d failures, the last %+v", report.Routes, len(report.Latest), report.LastFailure)
	}

	for i := range 1000 {
		request.Caller = domain.Caller{Agent: fmt.Sprint("made up ", i)}
		one.NoteToolRequest(request)
	}
	if uses := got(one.ToolUses(ctx, admin, hourAgo, "", 2000))(t); len(uses) != 202 {
		t.Errorf("1,000 strangers and a user make %d tools", len(uses))
	}
	_, err := one.ToolUses(ctx, domain.Actor{User: domain.User{Email: checker.Email}}, hourAgo, "", 10)
	wantCode(t, err, domain.Forbidden)
}
