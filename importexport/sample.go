package importexport

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/importexport/sample"
)

// AddSample creates a project with the sample's models and topics, and the actor as its
// coordinator. They come in as files, like anyone's.
func AddSample(ctx context.Context, store *db.Store, actor domain.Actor) (*domain.Project, error) {
	content, err := sample.New(time.Now())
	if err != nil {
		return nil, fmt.Errorf("make the sample: %w", err)
	}
	topics, err := sampleArchive(content)
	if err != nil {
		return nil, fmt.Errorf("write the sample's topics: %w", err)
	}
	project, err := store.CreateProject(ctx, actor, content.Name)
	if err != nil {
		return nil, err
	}
	for _, m := range content.Models {
		if _, err := AddModel(ctx, store, actor, project.ID, ModelFile{Name: m.Name, Discipline: m.Discipline, Body: bytes.NewReader(m.Text)}); err != nil {
			return nil, err
		}
	}
	if _, err := (Importer{Store: store, Actor: actor, ProjectID: project.ID}).Import(ctx, Upload{Name: "Review.bcf", Body: topics}); err != nil {
		return nil, err
	}
	// BCF has no place for a discipline.
	for _, topic := range content.Topics {
		if _, err := store.EditTopic(ctx, actor, project.ID, domain.ByGUID(topic.GUID), func(t *domain.Topic) error {
			t.Discipline = topic.Discipline
			return nil
		}); err != nil {
			return nil, err
		}
	}
	if err := holdSampleMeeting(ctx, store, project.ID); err != nil {
		return nil, fmt.Errorf("hold the sample's meeting: %w", err)
	}
	if err := addSampleRepeats(ctx, store, actor, project.ID, content); err != nil {
		return nil, fmt.Errorf("add the sample's repeats: %w", err)
	}
	if err := reviseSample(ctx, store, actor, project.ID); err != nil {
		return nil, fmt.Errorf("revise the sample's models: %w", err)
	}
	_, err = store.ReformProject(ctx, actor, project.ID, tintLabels)
	return project, err
}

func tintLabels(p *domain.Project) (domain.Reform, error) {
	entries := make([]domain.ListEntry, len(p.Extensions.Labels))
	for i, label := range p.Extensions.Labels {
		entries[i] = domain.ListEntry{Was: label, Name: label, Color: domain.Colors[(5+3*i)%len(domain.Colors)]}
	}
	return p.SetList("labels", entries, false)
}

func sampleArchive(content *sample.Project) (io.Reader, error) {
	var out bytes.Buffer
	_, err := bcfxml.Write(&out, bcfxml.V30, &domain.Archive{Topics: content.Topics}, func(snapshot domain.Blob) (io.ReadCloser, error) {
		return io.NopCloser(bytes.NewReader(content.Snapshots[snapshot.Hash])), nil
	})
	return &out, err
}
