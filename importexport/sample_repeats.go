package importexport

import (
	"context"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/sample"
)

// addSampleRepeats imports two runs of a clearance check. The second repeats an accepted topic and
// two open ones, of which one is merged already.
func addSampleRepeats(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, content *sample.Project) error {
	var again []*domain.Topic
	for _, t := range content.Clearances {
		again = append(again, sample.Rerun(t, t.Created.Add(13*24*time.Hour)))
	}
	var uploads []Upload
	for i, topics := range [][]*domain.Topic{content.Clearances, again} {
		file, err := sampleArchive(&sample.Project{Topics: topics, Snapshots: content.Snapshots})
		if err != nil {
			return err
		}
		uploads = append(uploads, Upload{Name: []string{"Clearance check.bcf", "Clearance check, second run.bcf"}[i], Body: file})
	}
	if _, err := (Importer{Store: store, Actor: actor, ProjectID: projectID}).Import(ctx, uploads...); err != nil {
		return err
	}
	pair := domain.RepeatPair{Topic: domain.ByGUID(again[1].GUID), Earlier: domain.ByGUID(content.Clearances[1].GUID)}
	_, err := store.MergeTopics(ctx, actor, projectID, []domain.RepeatPair{pair}, false)
	return err
}
