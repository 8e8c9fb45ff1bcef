package db

import (
	"context"
	"slices"
	"strconv"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// Import is a set of files that come in together, in their order.
type Import struct {
	Files []ImportFile
	// Mapping comes on top of the project's remembered one, and is remembered in turn.
	Mapping domain.Mapping
	// Carry is domain.Merge's.
	Carry func(version string, t *domain.Topic) *domain.Topic
	// Drop, if set, names the upload that the files come from. It can be imported once.
	Drop string
}

// ImportFile is a file that has been read. It and all that it names are in the blob store.
type ImportFile struct {
	Name    string
	File    domain.Blob
	Archive *domain.Archive
	// Rows holds, by GUID, what a sheet says besides its topics.
	Rows map[string]*domain.Row
}

// CheckImport refuses an actor who may not import, so that no upload is read in vain.
func (s *Store) CheckImport(ctx context.Context, actor domain.Actor, projectID string) error {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return err
	}
	return mayImport(project)
}

func mayImport(p *domain.Project) error { return p.Access.Require(domain.Editor, "import files") }

// PreviewImport tells what Import would do now, and changes nothing.
func (s *Store) PreviewImport(ctx context.Context, actor domain.Actor, projectID string, in Import) (*domain.ImportPreview, error) {
	plan, err := s.planImport(ctx, actor, projectID, in)
	if err != nil {
		return nil, err
	}
	preview := &domain.ImportPreview{Vocabulary: plan.vocabulary}
	var topics []*domain.Topic
	for _, file := range plan.files {
		preview.Files = append(preview.Files, file.report())
		topics = append(topics, file.Archive.Topics...)
	}
	preview.Unknown = plan.vocabulary.Unknown(topics, plan.mapping)
	if err := plan.refusal(); err != nil {
		preview.Refusal = err.Error()
	}
	return preview, nil
}

// Import merges the files into the project in one transaction. The merging is done before the
// project is locked, and done again only for topics that somebody changed meanwhile.
func (s *Store) Import(ctx context.Context, actor domain.Actor, projectID string, in Import) ([]domain.ImportReport, error) {
	plan, err := s.planImport(ctx, actor, projectID, in)
	if err != nil {
		return nil, err
	}
	actor.Source = domain.SourceImport
	reports := make([]domain.ImportReport, len(plan.files))
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := mayImport(w.project); err != nil {
			return err
		}
		if err := plan.refresh(&w.reader); err != nil {
			return err
		}
		if err := plan.refusal(); err != nil {
			return err
		}
		if err := w.remember(in.Mapping); err != nil {
			return err
		}
		had := w.lastTopic
		for i, file := range plan.files {
			if reports[i], err = w.importFile(plan, file); err != nil {
				return err
			}
		}
		if err := w.restrictDocuments(plan); err != nil {
			return err
		}
		if w.lastTopic-had >= max(had, rowsPerStatement) {
			// Until it has looked, the planner takes the project for tiny, and reads all of it for each row of a join.
			if _, err := w.tx.ExecContext(ctx, "ANALYZE (SKIP_LOCKED) topics (project_id, deleted, restricted_to), topic_search (project_id)"); err != nil {
				return err
			}
		}
		if in.Drop == "" {
			return nil
		}
		return w.confirmDrop(in.Drop, reports)
	})
	if err != nil {
		return nil, err
	}
	return reports, nil
}

type importedRow struct {
	bun.BaseModel `bun:"table:imported_topics,alias:i"`

	ExchangeID  int64  `bun:",pk"`
	TopicID     int64  `bun:",pk"`
	Summary     string `bun:",nullzero"` // none if only dates changed
	Before      string `bun:",nullzero"` // none for a new topic
	AfterDigest string
	Revision    int64
}

func (w *writer) importFile(plan *importPlan, file *filePlan) (domain.ImportReport, error) {
	entry := file.report().Exchange
	entry.Author, entry.At = w.actor.User.Email, w.now
	if err := w.logExchange(&entry); err != nil {
		return domain.ImportReport{}, err
	}
	w.batch, w.actor.Via = importBatch(entry.ID), file.Name
	if err := w.importProjectParts(plan, file); err != nil {
		return domain.ImportReport{}, err
	}
	for _, step := range file.steps {
		if step.after != step.before {
			w.put(step.before, step.after)
		}
		if len(w.puts) == rowsPerStatement { // or all of a large file's events would wait in memory
			if err := w.flush(); err != nil {
				return domain.ImportReport{}, err
			}
		}
	}
	for _, step := range file.quiet {
		if step.after != step.before {
			w.putQuietly(step.before, step.after)
		}
	}
	if err := w.flush(); err != nil { // which gives new topics their IDs
		return domain.ImportReport{}, err
	}
	if err := w.recordSteps(entry.ID, slices.Concat(file.steps, file.quiet)); err != nil {
		return domain.ImportReport{}, err
	}
	if err := w.saveMergers(plan.merges); err != nil {
		return domain.ImportReport{}, err
	}
	report := file.report()
	report.Exchange = entry
	return report, nil
}

// recordSteps stores what later merges, undo and coordinators need of merges that were put.
func (w *writer) recordSteps(exchangeID int64, steps []*mergeStep) error {
	var states []stateRow
	var imported []importedRow
	for _, step := range steps {
		if step.body != "" && (step.quiet || step.after.Deleted.IsZero()) {
			state := step.state
			state.At = w.now
			states = append(states, newStateRow(exchangeID, step.after, state, step.body))
		}
		if step.after != step.before {
			row := importedRow{ExchangeID: exchangeID, TopicID: step.after.ID, AfterDigest: step.after.Digest(), Revision: step.after.Revision}
			if len(step.events) > 0 {
				row.Summary = domain.JSONText(step.summary())
			}
			if step.before != nil && (step.quiet || step.before.Deleted.IsZero()) {
				row.Before = domain.JSONText(step.before)
			}
			imported = append(imported, row)
		}
	}
	if err := insertRows(w, states, ""); err != nil {
		return err
	}
	if err := insertRows(w, imported, "exchange_id, topic_id"); err != nil {
		return err
	}
	return w.openConflicts(exchangeID, steps)
}

// importProjectParts takes in what a file holds besides topics.
func (w *writer) importProjectParts(plan *importPlan, file *filePlan) error {
	if err := w.importLists(plan, file); err != nil {
		return err
	}
	if unknown := file.Archive.Unknown; unknown != nil {
		if _, err := w.tx.ExecContext(w.ctx, `
			INSERT INTO project_unknowns VALUES (?, ?, ?) ON CONFLICT (project_id, version) DO UPDATE SET body = excluded.body`,
			w.project.ID, unknown.Version, domain.JSONText(unknown)); err != nil {
			return err
		}
	}
	return w.importDocuments(file)
}

// importLists adopts the file's own lists before its topics' values, so that they keep its order.
func (w *writer) importLists(plan *importPlan, file *filePlan) error {
	was, offered := w.project.Extensions, plan.mapping.Adoptable(file.Archive.Extensions, w.project)
	if trial := was; !trial.Adopt(offered) {
		return nil
	}
	// An export lists what its restricted topics use, and tools pass the lists on without those topics too.
	if restricted, err := w.public().hidden().Exists(w.ctx); err != nil {
		return err
	} else if restricted {
		var topics []*domain.Topic
		for _, step := range file.steps {
			if step.after != step.before {
				topics = append(topics, step.after)
			}
		}
		offered = offered.Public(topics)
	}
	if w.project.Extensions.Adopt(offered) {
		w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{{Field: "extensions", Old: jsonObject(was), New: jsonObject(w.project.Extensions)}}})
	}
	return nil
}

func importBatch(exchangeID int64) string { return "import-" + strconv.FormatInt(exchangeID, 10) }
