package db

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"bcfhub/domain"
)

// CheckModel refuses what AddModel would refuse whatever the file holds, so that a caller need
// not read it first. It returns the model of that name, if there is one.
func (s *Store) CheckModel(ctx context.Context, actor domain.Actor, projectID, filename, discipline string) (*domain.Model, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if err := checkModel(r.project, filename, discipline); err != nil {
		return nil, err
	}
	existing, err := r.models("m.key = ?", domain.ModelKey(filename))
	if len(existing) == 0 {
		return nil, err
	}
	return &existing[0], err
}

func checkModel(project *domain.Project, filename, discipline string) error {
	if err := project.Access.Require(domain.Editor, "add or change models"); err != nil {
		return err
	}
	if err := domain.CheckText("The file name", domain.BaseName(filename), 255); err != nil {
		return err
	}
	if domain.ModelKey(filename) == "" {
		return domain.Errorf(domain.Invalid, "A model needs a file name, such as Structure.ifc.")
	}
	return domain.CheckText("The discipline", discipline, 100)
}

// AddModel stores a file as a new model, or as the next revision of the model of that name. If the
// latest revision has the same text, it adds nothing and added is false. A new revision flags the
// topics to check again, in the same transaction. The upload's Index is emptied on the way.
func (s *Store) AddModel(ctx context.Context, actor domain.Actor, projectID string, upload domain.ModelUpload) (model domain.Model, added bool, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return model, false, err
	}
	if err := checkModel(r.project, upload.Filename, upload.Discipline); err != nil {
		return model, false, err
	}
	name, key := domain.BaseName(upload.Filename), domain.ModelKey(upload.Filename)
	discipline := strings.TrimSpace(upload.Discipline)
	hash := upload.Index.Header.PlainHash
	revisionID, err := s.loadRevision(ctx, actor, name, upload)
	if err != nil {
		return model, false, err
	}
	*upload.Index = domain.ModelIndex{} // comparing needs as much memory again
	err = s.writeRevision(r, key, revisionID, upload.Print, func(w *writer, found impact) error {
		if err := checkModel(w.project, name, discipline); err != nil {
			return err
		}
		existing, err := w.models("m.key = ?", key)
		if err != nil {
			return err
		}
		// The same file may have come in twice at once.
		if added = len(existing) == 0 || existing[0].Latest().PlainHash != hash; added {
			if latestID(existing) != found.previous {
				return errOvertaken
			}
			if err := w.attachRevision(revisionID, name, discipline); err != nil {
				return err
			}
			if err := w.followModels(); err != nil {
				return err
			}
		}
		if model, err = w.model("m.key = ?", key); err != nil || !added {
			return err
		}
		return w.flagTopics(model, found)
	})
	if err != nil || !added {
		return model, false, errors.Join(err, s.dropLoose(context.WithoutCancel(ctx), revisionID))
	}
	return model, true, nil
}

func (w *writer) attachRevision(revisionID int64, name, discipline string) error {
	var number int
	if err := w.tx.NewRaw(`
		WITH model AS (
			INSERT INTO models AS m (project_id, key, name, discipline, latest) VALUES (?0, ?1, ?2, ?3, ?4)
			ON CONFLICT (project_id, key) DO UPDATE
			SET name = ?2, discipline = coalesce(nullif(?3, ''), m.discipline), latest = ?4 RETURNING id)
		UPDATE model_revisions r SET model_id = model.id, added = ?5,
			number = 1 + coalesce((SELECT max(number) FROM model_revisions WHERE model_id = model.id), 0)
		FROM model WHERE r.id = ?4 RETURNING r.number`,
		w.project.ID, domain.ModelKey(name), name, discipline, revisionID, w.now).Scan(w.ctx, &number); err != nil {
		return err
	}
	w.log(domain.Event{Kind: domain.ModelAdded, Subject: name, Changes: []domain.Change{{Field: "revision", New: strconv.Itoa(number)}}})
	return nil
}

// SetDiscipline changes a model's discipline, which may be empty.
func (s *Store) SetDiscipline(ctx context.Context, actor domain.Actor, projectID string, modelID int64, discipline string) (model domain.Model, err error) {
	discipline = strings.TrimSpace(discipline)
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if model, err = w.model("m.id = ?", modelID); err != nil {
			return err
		}
		if err := checkModel(w.project, model.Name, discipline); err != nil || model.Discipline == discipline {
			return err
		}
		w.log(domain.Event{Kind: domain.ModelUpdated, Subject: model.Name, Changes: []domain.Change{{Field: "discipline", Old: model.Discipline, New: discipline}}})
		model.Discipline = discipline
		_, err := w.tx.ExecContext(ctx, "UPDATE models SET discipline = ? WHERE id = ?", discipline, modelID)
		return err
	})
	return model, err
}

// DeleteModel removes a model with all its revisions. Topics keep naming its elements.
func (s *Store) DeleteModel(ctx context.Context, actor domain.Actor, projectID string, modelID int64) error {
	var loose []int64
	err := s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "delete models"); err != nil {
			return err
		}
		model, err := w.model("m.id = ?", modelID)
		if err != nil {
			return err
		}
		w.log(domain.Event{Kind: domain.ModelDeleted, Subject: model.Name})
		// The elements go later, when the project is no longer locked.
		if err := w.tx.NewRaw("UPDATE model_revisions SET model_id = NULL WHERE model_id = ? RETURNING id", modelID).Scan(ctx, &loose); err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM models WHERE id = ?", modelID); err != nil {
			return err
		}
		return w.followModels()
	})
	if err != nil {
		return err
	}
	return s.dropLoose(ctx, loose...)
}
