// Package importexport moves files into and out of a project. The packages under it know the
// formats; the Store knows the rules.
package importexport

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/importexport/ifc"
)

// Importer brings files into one project, for one actor.
type Importer struct {
	Store     *db.Store
	Actor     domain.Actor
	ProjectID string
	Limits    bcfxml.Limits
	// ModelLimits bound the models of a drop.
	ModelLimits ifc.Limits
	// SheetChoices are for the sheets of a drop, by their place among its files.
	SheetChoices map[int]domain.SheetChoices
}

// Upload is a file on its way in.
type Upload struct {
	Name string
	Body io.Reader
	// Choices tell Import how to read a CSV or XLSX file.
	Choices domain.SheetChoices
}

// MaxBytes is the size of the largest BCF file that is taken.
func (im Importer) MaxBytes() int64 {
	if im.Limits.ArchiveBytes > 0 {
		return im.Limits.ArchiveBytes
	}
	return bcfxml.DefaultLimits().ArchiveBytes
}

// Import merges BCF files and sheets into the project, in their order and in one transaction: if one is
// refused, none comes in.
func (im Importer) Import(ctx context.Context, uploads ...Upload) ([]domain.ImportReport, error) {
	if err := im.Store.CheckImport(ctx, im.Actor, im.ProjectID); err != nil {
		return nil, err
	}
	in := db.Import{Carry: carry}
	for _, upload := range uploads {
		err := withContent(upload.Body, im.MaxBytes(), func(content *io.SectionReader) error {
			file, err := im.readAny(ctx, upload, content)
			in.Files = append(in.Files, file)
			return err
		})
		if code := domain.CodeOf(err); code != "" && code != domain.Internal && len(uploads) > 1 {
			return nil, domain.Errorf(code, "%s: %v", cleanName(upload.Name), err)
		} else if err != nil {
			return nil, err
		}
	}
	return im.Store.Import(ctx, im.Actor, im.ProjectID, in)
}

// read parses a file, and puts it and all its attachments into the blob store.
func (im Importer) read(ctx context.Context, name string, content *io.SectionReader) (file db.ImportFile, err error) {
	file.Name = name
	if IsPlaces(name) {
		return file, domain.Errorf(domain.Invalid, "A JSON file holds no topics. If it is BIMJSON, add it under Plans › Places, or with bcfhub places import.")
	}
	// The file itself is stored meanwhile, unless it is refused first.
	storing, cancel := context.WithCancel(ctx)
	defer cancel()
	var whole errgroup.Group
	whole.Go(func() (err error) {
		file.File, err = im.Store.Blobs().Put(storing, io.NewSectionReader(content, 0, content.Size()))
		return err
	})
	if err = blob.PutMany(ctx, im.Store.Blobs(), func(put blob.PutFunc) (err error) {
		file.Archive, err = bcfxml.Read(content, content.Size(), bcfxml.ReadOptions{Limits: im.Limits, Put: put})
		return err
	}); err != nil {
		cancel()
	}
	err = cmp.Or(err, whole.Wait())
	return file, err
}

// Settle answers a conflict with the file's side, or with the hub's.
func (im Importer) Settle(ctx context.Context, conflict int64, forFile bool) error {
	return im.Store.Settle(ctx, im.Actor, im.ProjectID, db.Settlement{Conflict: conflict, ForFile: forFile, Carry: carry})
}

// carry is bcfxml.Carried, extended to version 1.0, which is read but never written.
func carry(version string, t *domain.Topic) *domain.Topic {
	if version != bcfxml.V10 {
		return bcfxml.Carried(version, t)
	}
	t = bcfxml.Carried(bcfxml.V20, t)
	for _, f := range domain.TopicFields {
		if !bcfxml.Carries(version, bcfxml.Part(f.Name)) {
			_ = f.Set(t, "") // every field can be empty
		}
	}
	return t
}

// withContent gives random access to body, which a zip needs, by way of a temporary file. It
// reads one byte past limit at most, so that the format's reader can word the refusal.
func withContent(body io.Reader, limit int64, use func(*io.SectionReader) error) error {
	if file, ok := body.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return use(io.NewSectionReader(file, 0, info.Size()))
		}
	}
	spool, err := os.CreateTemp("", "bcfhub-upload-*")
	if err != nil {
		return fmt.Errorf("store the upload: %w", err)
	}
	// Where an open file can be removed, not even a crash leaves it behind.
	if os.Remove(spool.Name()) != nil {
		defer func() { _ = os.Remove(spool.Name()) }()
	}
	defer func() { _ = spool.Close() }()
	size, err := io.Copy(spool, io.LimitReader(body, limit+1))
	if err != nil {
		return err
	}
	return use(io.NewSectionReader(spool, 0, size))
}

// cleanName makes what a client calls its file fit to store and show.
func cleanName(name string) string {
	const most = 200
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, strings.TrimSpace(name[strings.LastIndexAny(name, `/\`)+1:])))
	if len(runes) == 0 {
		return "upload.bcf"
	}
	return string(runes[max(0, len(runes)-most):]) // the ending tells the type
}
