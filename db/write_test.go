package db_test

import (
	"sync"
	"testing"
	"time"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

// inLine starts the writes one by one while the project is locked, so that all have begun before
// any is done. They then take their turns in that order.
func (s scene) inLine(t *testing.T, writes ...func() error) []error {
	t.Helper()
	conn := dbtest.SQL(t, s.url)
	tx := got(conn.BeginTx(t.Context(), nil))(t)
	got(tx.Exec("SELECT FROM projects WHERE id = ? FOR NO KEY UPDATE", s.project))(t)
	errs := make([]error, len(writes))
	var running sync.WaitGroup
	for i, write := range writes {
		running.Go(func() { errs[i] = write() })
		for waiting, start := 0, time.Now(); waiting <= i; time.Sleep(5 * time.Millisecond) {
			wantCode(t, conn.QueryRow("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'").Scan(&waiting), "")
			if time.Since(start) > time.Minute {
				t.Fatalf("write %d does not wait for the lock", i)
			}
		}
	}
	wantCode(t, tx.Commit(), "")
	running.Wait()
	return errs
}

func TestAWriteThatWaitedHasThePresentRole(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	raise := func() error { return failure(s.CreateTopic(ctx, s.editor, s.project, &domain.Topic{Title: "Late"})) }
	errs := s.inLine(t, func() error { return s.SetMember(ctx, s.coordinator, s.project, s.editor.User.Email, domain.Viewer) }, raise)
	wantCode(t, errs[0], "")
	wantCode(t, errs[1], domain.Forbidden)
	errs = s.inLine(t, func() error { return s.RemoveMember(ctx, s.coordinator, s.project, s.editor.User.Email) }, raise)
	wantCode(t, errs[0], "")
	wantCode(t, errs[1], domain.NotFound)
}
