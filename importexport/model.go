package importexport

import (
	"context"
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
// that name. A file that is refused leaves nothing behind.
func AddModel(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, file ModelFile) (ModelResult, error) {
	if err := store.CheckModel(ctx, actor, projectID, file.Name, file.Discipline); err != nil {
		return ModelResult{}, err
	}
	if content, ok := file.Body.(*io.SectionReader); ok {
		return addModel(ctx, store, actor, projectID, file, content)
	}
	var result ModelResult
	err := withContent(file.Body, MaxModelSize, func(content *io.SectionReader) (err error) {
		result, err = addModel(ctx, store, actor, projectID, file, content)
		return err
	})
	return result, err
}

func addModel(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, file ModelFile, content *io.SectionReader) (_ ModelResult, err error) {
	if content.Size() > MaxModelSize {
		return ModelResult{}, domain.Errorf(domain.TooLarge, "A model file may have %d GiB at most. Export it in parts.", MaxModelSize>>30)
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
	if upload.Content, err = store.Blobs().Put(ctx, io.NewSectionReader(content, 0, content.Size())); err != nil {
		return ModelResult{}, err
	}
	if upload.Content.Hash != upload.Index.Header.PlainHash {
		if err := storePlainText(ctx, store, content); err != nil {
			return ModelResult{}, err
		}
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

// storePlainText keeps a zipped model unzipped as well, which is how browsers ask for it.
func storePlainText(ctx context.Context, store *db.Store, content *io.SectionReader) error {
	text, err := ifc.Open(content, content.Size())
	if err != nil {
		return err
	}
	_, err = store.Blobs().Put(ctx, text)
	return errors.Join(err, text.Close())
}
