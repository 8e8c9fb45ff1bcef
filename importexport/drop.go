package importexport

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/sheet"
)

// MaxDropFiles is the most files of one drop.
const MaxDropFiles = 200

// Stage reads the files that next yields until io.EOF, BCF files, sheets and models mixed, and keeps them
// for Preview and Confirm. It changes nothing in the project. A file that is refused does not
// stop the others: the drop notes why.
func (im Importer) Stage(ctx context.Context, next func() (Upload, error)) (*domain.Drop, error) {
	if err := im.Store.CheckImport(ctx, im.Actor, im.ProjectID); err != nil {
		return nil, err
	}
	var files []domain.DroppedFile
	for {
		upload, err := next()
		switch {
		case errors.Is(err, io.EOF) && len(files) == 0:
			return nil, domain.Errorf(domain.Invalid, "No file was sent. Choose one or more BCF files, sheets or IFC models.")
		case errors.Is(err, io.EOF):
			return im.Store.CreateDrop(ctx, im.Actor, im.ProjectID, files)
		case err != nil:
			return nil, err
		case len(files) == MaxDropFiles:
			return nil, domain.Errorf(domain.TooLarge, "Upload at most %d files at a time.", MaxDropFiles)
		}
		file := domain.DroppedFile{Name: cleanName(upload.Name)}
		if err := withContent(upload.Body, max(im.MaxBytes(), MaxModelSize), func(content *io.SectionReader) error {
			return refuse(&file, im.stage(ctx, &file, content))
		}); err != nil {
			return nil, err
		}
		files = append(files, file)
	}
}

// refuse notes on the file an error that is the file's fault, and returns any other.
func refuse(file *domain.DroppedFile, err error) error {
	if code := domain.CodeOf(err); code == domain.Invalid || code == domain.TooLarge || code == domain.Conflict {
		file.Refusal = err.Error()
		return nil
	}
	return err
}

func (im Importer) stage(ctx context.Context, file *domain.DroppedFile, content *io.SectionReader) (err error) {
	if file.Model = IsModel(file.Name, content, content.Size()); file.Model {
		if err := checkModelSize(content.Size()); err != nil {
			return err
		}
		file.File, err = im.Store.Blobs().Put(ctx, content)
		return err
	}
	if file.Sheet = sheet.Is(file.Name, content); file.Sheet {
		return im.stageSheet(ctx, file, content)
	}
	read, err := im.read(ctx, file.Name, content)
	if err != nil {
		return err
	}
	archive, err := json.Marshal(read.Archive)
	if err != nil {
		return err
	}
	file.File = read.File
	file.Archive, err = im.Store.Blobs().Put(ctx, bytes.NewReader(archive))
	return err
}

// Preview tells what Confirm would do with the drop's BCF files and sheets.
func (im Importer) Preview(ctx context.Context, drop *domain.Drop, mapping domain.Mapping) (*domain.ImportPreview, error) {
	in, sheets, err := im.load(ctx, drop, mapping)
	if err != nil {
		return nil, err
	}
	preview, err := im.Store.PreviewImport(ctx, im.Actor, im.ProjectID, in)
	if err != nil {
		return nil, err
	}
	preview.Sheets, preview.Refusal = sheets, cmp.Or(unsettled(sheets), preview.Refusal)
	return preview, nil
}

// Confirm imports the drop's BCF files and sheets in one transaction, then adds its models one by one.
// Called again, it does only what an interruption has left.
func (im Importer) Confirm(ctx context.Context, dropID string, mapping domain.Mapping) error {
	drop, err := im.Store.Drop(ctx, im.Actor, im.ProjectID, dropID)
	if err != nil {
		return err
	}
	if !drop.Confirmed {
		in, sheets, err := im.load(ctx, drop, mapping)
		if err != nil {
			return err
		}
		if refusal := unsettled(sheets); refusal != "" {
			return domain.Errorf(domain.Invalid, "%s", refusal)
		}
		if _, err := im.Store.Import(ctx, im.Actor, im.ProjectID, in); err != nil {
			return err
		}
		if drop, err = im.Store.Drop(ctx, im.Actor, im.ProjectID, dropID); err != nil {
			return err
		}
	}
	for i := range drop.Files {
		if file := &drop.Files[i]; file.Waiting() {
			if err := refuse(file, im.addDroppedModel(ctx, file)); err != nil {
				return err
			}
			if err := im.Store.UpdateDrop(ctx, im.Actor, im.ProjectID, drop); err != nil {
				return err
			}
		}
	}
	return nil
}

func (im Importer) addDroppedModel(ctx context.Context, file *domain.DroppedFile) (err error) {
	content, err := im.Store.Blobs().Open(ctx, file.File.Hash)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // only read
	result, err := AddModel(ctx, im.Store, im.Actor, im.ProjectID, ModelFile{Name: file.Name, Body: io.NewSectionReader(content, 0, content.Size()), Limits: im.ModelLimits})
	switch revisions := len(result.Model.Revisions); {
	case err != nil:
		return err
	case result.Unchanged:
		file.Outcome = "Unchanged"
	case revisions > 1:
		file.Outcome = fmt.Sprintf("Revision %d", revisions)
	default:
		file.Outcome = "New model"
	}
	file.Warnings = result.Warnings
	return nil
}

// Reports tells what the import of a confirmed drop's BCF files and sheets did.
func (im Importer) Reports(ctx context.Context, drop *domain.Drop) ([]domain.ImportReport, error) {
	var reports []domain.ImportReport
	for _, file := range drop.Files {
		if file.Exchange != 0 {
			report, err := im.Store.Exchange(ctx, im.Actor, im.ProjectID, file.Exchange)
			if err != nil {
				return nil, err
			}
			reports = append(reports, *report)
		}
	}
	return reports, nil
}

func (im Importer) load(ctx context.Context, drop *domain.Drop, mapping domain.Mapping) (in db.Import, sheets []domain.SheetReading, err error) {
	in = db.Import{Mapping: mapping, Carry: carry, Drop: drop.ID}
	for i, dropped := range drop.Files {
		if dropped.Archive.IsZero() {
			continue
		}
		if dropped.Sheet {
			file, reading, err := im.loadSheet(ctx, dropped, i)
			if err != nil {
				return in, nil, err
			}
			in.Files, sheets = append(in.Files, file), append(sheets, reading)
			continue
		}
		stored, err := im.Store.Blobs().Open(ctx, dropped.Archive.Hash)
		if err != nil {
			return in, nil, err
		}
		file := db.ImportFile{Name: dropped.Name, File: dropped.File}
		if err := errors.Join(json.NewDecoder(stored).Decode(&file.Archive), stored.Close()); err != nil {
			return in, nil, err
		}
		in.Files = append(in.Files, file)
	}
	return in, sheets, nil
}
