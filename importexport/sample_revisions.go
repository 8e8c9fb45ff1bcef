package importexport

import (
	"bytes"
	"context"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/sample"
)

// reviseSample adds second revisions, which fill the sample's Check again view.
func reviseSample(ctx context.Context, store *db.Store, actor domain.Actor, projectID string) error {
	for _, m := range sample.Revisions(time.Now()) {
		if _, err := AddModel(ctx, store, actor, projectID, ModelFile{Name: m.Name, Body: bytes.NewReader(m.Text)}); err != nil {
			return err
		}
	}
	return nil
}
