package db

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Settlement is a coordinator's answer to a conflict.
type Settlement struct {
	Conflict int64
	// ForFile takes the file's value, or brings back what was deleted.
	ForFile bool
	// Carry is domain.Merge's. A topic that comes back is merged with the file that asked for it.
	Carry func(version string, t *domain.Topic) *domain.Topic
}

// waitingMerge is a file's topic that was not merged because the hub's is deleted.
type waitingMerge struct {
	State domain.FileState
}

// Settle closes a conflict, and gives the topic the chosen value.
func (s *Store) Settle(ctx context.Context, actor domain.Actor, projectID string, answer Settlement) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "settle conflicts"); err != nil {
			return err
		}
		var rows []conflictRow
		// Several files may have asked about one deleted topic. One answer does for all.
		if err := w.selectOpenConflicts().
			Where("c.id = ?0 OR c.field = ?1 AND c.topic_id = (SELECT topic_id FROM conflicts WHERE id = ?0 AND field = ?1)", answer.Conflict, domain.WholeTopic).
			OrderExpr("c.id").Scan(ctx, &rows); err != nil {
			return err
		}
		if len(rows) == 0 {
			return domain.Errorf(domain.Conflict, "This conflict is no longer open: somebody has settled it or edited the field. Reload the page.")
		}
		for _, row := range rows {
			if err := w.settle(row, answer); err != nil {
				return err
			}
		}
		return nil
	})
}

// SettleAsTheyStand closes conflicts, and leaves every topic as it is.
func (s *Store) SettleAsTheyStand(ctx context.Context, actor domain.Actor, projectID string, ids []int64) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "settle conflicts"); err != nil {
			return err
		}
		w.log(domain.Event{Kind: domain.ConflictSettled})
		_, err := w.tx.ExecContext(ctx, "UPDATE conflicts SET for_file = file_stands, waiting = NULL WHERE id IN (?)",
			w.selectOpenConflicts().Column("c.id").Where("c.id = ANY(?::bigint[])", pgdialect.Array(ids)))
		return err
	})
}

func (w *writer) settle(row conflictRow, answer Settlement) error {
	if _, err := w.tx.ExecContext(w.ctx, "UPDATE conflicts SET for_file = ?, waiting = NULL WHERE id = ?", answer.ForFile, row.ID); err != nil {
		return err
	}
	w.log(domain.Event{Kind: domain.ConflictSettled, Subject: strconv.FormatInt(row.ID, 10)})
	if answer.ForFile == row.FileStands {
		return nil
	}
	if err := w.flush(); err != nil {
		return err
	}
	topics, err := w.scanTopics(w.scope(w.selectTopics()).Where("t.id = ?", row.TopicID))
	if err != nil {
		return err
	}
	if err := w.fill(topics); err != nil {
		return err
	}
	before, after := topics[0], topics[0].Clone()
	if err := row.conflict(before).Settle(after, answer.ForFile); err != nil {
		return err
	}
	// The value is checked by nobody: it was the topic's, or a file's. What comes back keeps its author.
	for _, e := range domain.Diff(before, after) {
		if row.Reason != domain.DeletedInHub {
			after.Stamp(e, w.actor.User.Email, w.now)
		}
	}
	w.put(before, after)
	if row.Waiting == "" {
		return nil
	}
	return w.mergeWaiting(row, after, answer)
}

func (w *writer) mergeWaiting(row conflictRow, hub *domain.Topic, answer Settlement) error {
	var waiting waitingMerge
	if err := json.Unmarshal([]byte(row.Waiting), &waiting); err != nil {
		return err
	}
	x, err := w.exchange(row.ExchangeID)
	if err != nil {
		return err
	}
	if err := w.flush(); err != nil {
		return err
	}
	pasts, err := w.pasts(map[string]*domain.Topic{hub.GUID: hub})
	if err != nil {
		return err
	}
	step := &mergeStep{state: waiting.State}
	step.run(w.project, hub, pasts[hub.ID], answer.Carry)

	defer func(actor domain.Actor) { w.actor, w.batch = actor, "" }(w.actor)
	w.actor.Source, w.actor.Via, w.batch = domain.SourceImport, x.Filename, importBatch(x.ID)
	if step.after != hub {
		w.put(hub, step.after)
	}
	return w.recordSteps(x.ID, []*mergeStep{step})
}
