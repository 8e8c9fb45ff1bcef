package db_test

import (
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

func TestSweepForgetsUnconfirmedUploads(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	left, confirmed := got(s.CreateDrop(ctx, s.editor, s.project, nil))(t), got(s.CreateDrop(ctx, s.editor, s.project, nil))(t)
	got(s.Import(ctx, s.editor, s.project, db.Import{Drop: confirmed.ID}))(t)
	for i, want := range []domain.Code{"", domain.NotFound} {
		wantCode(t, s.Jobs(db.JobConfig{}).Sweep(ctx, time.Now().AddDate(0, 0, 6+2*i)), "")
		wantCode(t, failure(s.Drop(ctx, s.editor, s.project, left.ID)), want)
		got(s.Drop(ctx, s.editor, s.project, confirmed.ID))(t)
	}
}
