package importexport

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/ifc"
)

// MaxModelSize is the most bytes of an uploaded model file, zipped or not.
const MaxModelSize = 2 << 30

// largeModel is the size from which the survey ends before the index begins. Together they are
// faster, but can take more memory than the file has bytes.
const largeModel = 64 << 20

// ModelFile is a .ifc or .ifczip file on its way in.
type ModelFile struct {
	Name       string
	Discipline string // empty keeps that of the model, if it exists
	Body       io.Reader
	Limits     ifc.Limits
}

// ModelResult tells what AddModel did.
type ModelResult struct {
	Model domain.Model
	// Unchanged is true if the model's latest revision had this text already.
	Unchanged bool
	Warnings  []string
	// CheckAgain counts the flagged topics that the actor sees, after a second or later revision.
	CheckAgain int
}

// Summary says in a sentence what became of the file.
func (r ModelResult) Summary() string {
	latest := r.Model.Latest()
	if r.Unchanged {
		return fmt.Sprintf("%s is unchanged: revision %d has the same content.", r.Model.Name, latest.Number)
	}
	summary := fmt.Sprintf("%s was added as revision %d (%s, %d elements)", r.Model.Name, latest.Number, latest.Schema, latest.Elements)
	if latest.Changes != nil {
		summary += ": " + latest.Changes.Words()
	}
	if r.CheckAgain > 0 {
		summary += fmt.Sprintf(". Topics to check again: %d", r.CheckAgain)
	}
	return summary + "."
}

// IsModel tells whether a file is meant as a model: by its content, or else by its ending, so
// that a broken model gets the IFC reader's message.
func IsModel(filename string, r io.ReaderAt, size int64) bool {
	name := strings.ToLower(filename)
	return ifc.Sniff(r, size) || strings.HasSuffix(name, ".ifc") || strings.HasSuffix(name, ".ifczip") || strings.HasSuffix(name, ".ifcxml")
}

// AddModel indexes a file and stores it as a new model, or as the next revision of the model of
// that name. A file that is refused changes nothing.
func AddModel(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, file ModelFile) (result ModelResult, err error) {
	existing, err := store.CheckModel(ctx, actor, projectID, file.Name, file.Discipline)
	if err != nil {
		return result, err
	}
	add := func(content *io.SectionReader) (err error) {
		if existing == nil || !hasText(content, existing.Latest()) {
			result, err = addModel(ctx, store, actor, projectID, file, content)
			return err
		}
		// Storing it again mends a copy that has been lost.
		if _, err := storeModel(ctx, store, content, existing.Latest().PlainHash); err != nil {
			return err
		}
		result.Unchanged = true
		result.Model, err = store.SetDiscipline(ctx, actor, projectID, existing.ID, cmp.Or(strings.TrimSpace(file.Discipline), existing.Discipline))
		return err
	}
	if content, ok := file.Body.(*io.SectionReader); ok {
		err = add(content)
	} else {
		err = withContent(file.Body, MaxModelSize, add)
	}
	return result, err
}

func checkModelSize(size int64) error {
	if size > MaxModelSize {
		return domain.Errorf(domain.TooLarge, "A model file may have %d GiB at most. Export it in parts.", MaxModelSize>>30)
	}
	return nil
}

// hasText tells whether content, zipped or not, is the revision's text.
func hasText(content *io.SectionReader, revision domain.Revision) bool {
	text, err := ifc.Open(content, content.Size())
	if err != nil {
		return false
	}
	defer func() { _ = text.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, io.LimitReader(text, revision.PlainSize+1))
	return err == nil && hex.EncodeToString(hash.Sum(nil)) == revision.PlainHash
}

func addModel(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, file ModelFile, content *io.SectionReader) (_ ModelResult, err error) {
	if err := checkModelSize(content.Size()); err != nil {
		return ModelResult{}, err
	}
	upload := domain.ModelUpload{Filename: cleanName(file.Name), Discipline: file.Discipline, Print: printer(file.Limits)}
	survey, stop := startSurvey(ctx, content, file.Limits)
	defer stop()
	if content.Size() > largeModel {
		_, _ = survey() // its error comes again below, after any that the index has
	}
	if upload.Index, err = ifc.Read(content, content.Size(), file.Limits); err != nil {
		return ModelResult{}, err
	}
	if upload.Content, err = storeModel(ctx, store, content, upload.Index.Header.PlainHash); err != nil {
		return ModelResult{}, err
	}
	if upload.Survey, err = survey(); err != nil {
		return ModelResult{}, err
	}
	result := ModelResult{Warnings: append(upload.Index.Warnings, upload.Survey.Warnings...)}
	model, added, err := store.AddModel(ctx, actor, projectID, upload)
	result.Model, result.Unchanged = model, !added
	if err == nil && model.Latest().Changes != nil {
		result.CheckAgain, err = store.CountTopics(ctx, actor, projectID, domain.CheckAgain())
	}
	return result, err
}

// printer lifts the limits for an earlier revision, which may have come in under wider ones.
func printer(limits ifc.Limits) domain.Printer {
	return func(text io.Reader, of domain.Revision) (iter.Seq[*domain.ElementPrint], error) {
		if of.Number > 0 {
			return ifc.Prints(text, of.Metre, limits.Admitting(of))
		}
		return ifc.Prints(text, of.Metre, limits)
	}
}

// storeModel stores a file, and a zipped one unzipped as well, which is how browsers ask for it.
func storeModel(ctx context.Context, store *db.Store, content *io.SectionReader, plainHash string) (domain.Blob, error) {
	stored, err := store.Blobs().Put(ctx, io.NewSectionReader(content, 0, content.Size()))
	if err != nil || stored.Hash == plainHash {
		return stored, err
	}
	text, err := ifc.Open(content, content.Size())
	if err != nil {
		return stored, err
	}
	_, err = store.Blobs().Put(ctx, text)
	return stored, errors.Join(err, text.Close())
}
