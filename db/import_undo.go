package db

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// UndoImport takes back what an import did to each topic that nobody has built on since, by
// hand or by another file. Values and documents that it brought stay in the project's lists.
// It takes the import's author or a coordinator.
func (s *Store) UndoImport(ctx context.Context, actor domain.Actor, projectID string, id int64) (domain.UndoReport, error) {
	var report domain.UndoReport
	actor.Source = domain.SourceImport // so that a later merge does not take it for somebody's edit
	err := s.write(ctx, actor, projectID, func(w *writer) error {
		x, err := w.undoable(id)
		if err != nil {
			return err
		}
		w.batch, w.actor.Via = "undo-"+importBatch(id), "undo of "+x.Filename
		var kept []int64
		if report, kept, err = w.revertImport(id); err != nil {
			return err
		}
		if report.Removed+report.Reverted == 0 && len(report.Kept) > 0 {
			return domain.Errorf(domain.Conflict, "Nothing can be undone: every topic that this import changed has been worked on since. If that was by a later import, undo that one first.")
		}
		w.log(domain.Event{Kind: domain.ImportUndone, Subject: strconv.FormatInt(id, 10)})
		// Without their states, the file and those that have repeated its changes count as new.
		_, err = w.tx.ExecContext(ctx, `
			WITH states AS (
				UPDATE file_states SET undone = true WHERE id IN (
					SELECT id FROM file_states WHERE exchange_id = ?0
					UNION ALL
					SELECT s.id FROM imported_topics AS i JOIN file_states AS s USING (topic_id)
					WHERE i.exchange_id = ?0 AND i.summary IS NOT NULL AND s.revision >= i.revision
				) AND topic_id NOT IN (SELECT unnest(?1::bigint[]))
			), asked AS (
				DELETE FROM conflicts WHERE exchange_id = ?0 AND topic_id NOT IN (SELECT unnest(?1::bigint[]))
			)
			UPDATE exchanges SET undone = ?2, undone_by = ?3 WHERE id = ?0`, id, pgdialect.Array(kept), w.now, actor.User.Email)
		return err
	})
	return report, err
}

func (w *writer) undoable(id int64) (domain.Exchange, error) {
	x, err := w.exchange(id)
	switch {
	case err != nil:
		return x, err
	case x.Export:
		return x, domain.Errorf(domain.Invalid, "An export changes nothing, so it cannot be undone.")
	case !x.Undone.IsZero():
		return x, domain.Errorf(domain.Conflict, "This import has been undone already.")
	case x.Author == w.actor.User.Email:
		return x, w.project.Access.Require(domain.Editor, "undo imports")
	}
	return x, w.project.Access.Require(domain.Coordinator, "undo other people's imports")
}

// revertImport puts the topics back, and returns the IDs of those that it must leave.
func (w *writer) revertImport(id int64) (report domain.UndoReport, kept []int64, err error) {
	var rows []struct {
		ID          int64
		GUID        string `bun:"guid"`
		Before      string
		AfterDigest string
		Visible     bool
	}
	if err := w.tx.NewRaw(`
		SELECT t.id, t.guid, i.before, i.after_digest, i.summary IS NOT NULL AS visible
		FROM imported_topics AS i JOIN topics AS t ON t.id = i.topic_id WHERE i.exchange_id = ? ORDER BY t.number`, id).Scan(w.ctx, &rows); err != nil {
		return report, nil, err
	}
	guids := make([]string, len(rows))
	for i, row := range rows {
		guids[i] = row.GUID
	}
	topics, err := w.load(guids...)
	if err != nil {
		return report, nil, err
	}
	_, mapping, err := w.mapping(nil)
	if err != nil {
		return report, nil, err
	}
	for _, row := range rows {
		now := topics[row.GUID]
		// What a file changed in a merged topic shows nowhere, but must go too, or the file could not land again.
		quiet := now != nil && !now.Deleted.IsZero() && !row.Visible && row.Before != ""
		if now == nil || !now.Deleted.IsZero() && !quiet || now.Digest() != row.AfterDigest {
			kept = append(kept, row.ID)
			if now != nil && row.Visible { // a restricted topic is not named
				report.Kept = append(report.Kept, domain.ImportedTopic{Number: now.Number, Title: now.Title})
			}
			continue
		}
		earlier := &domain.Topic{}
		if row.Before == "" {
			earlier = now.Clone()
			earlier.Deleted = w.now
			report.Removed++
		} else if err := json.Unmarshal([]byte(row.Before), earlier); err != nil {
			return report, nil, err
		} else if row.Visible {
			report.Reverted++
		}
		if row.Before != "" { // a value that has been renamed since comes back by its new name
			renamed := mapping.Apply(earlier)
			earlier.Status, earlier.Type, earlier.Priority = renamed.Status, renamed.Type, renamed.Priority
		}
		if quiet {
			w.putQuietly(now, earlier)
		} else {
			w.put(now, earlier)
		}
	}
	return report, kept, nil
}
