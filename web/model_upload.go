package web

import (
	"fmt"
	"mime/multipart"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/views"
)

// maxModelUpload is the most bytes of all files that are sent together.
const maxModelUpload = 2 * importexport.MaxModelSize

// addModels takes the files one by one as they arrive. One that is refused does not stop the others.
func (s *Server) addModels(c *fiber.Ctx) error {
	files, err := openUpload(c, "Files that arrived whole were added; send the rest again.")
	if err != nil {
		return err
	}
	var report modelReport
	err = files.each(func(part *multipart.Part) error {
		file := importexport.ModelFile{Name: part.FileName(), Discipline: files.fields.Get("discipline"), Body: part, Limits: s.config.ModelLimits}
		result, err := importexport.AddModel(c.UserContext(), s.store, actor(c), project(c).ID, file)
		switch code := domain.CodeOf(err); {
		case err == nil:
			report.taken = append(report.taken, result)
		case code == domain.Invalid || code == domain.TooLarge:
			report.refused = append(report.refused, fmt.Sprintf("%.100s was not added. %v", part.FileName(), err))
		default:
			return err
		}
		return nil
	})
	if err != nil {
		return err
	}
	return report.respond(c)
}

// modelReport is what became of the files of one upload.
type modelReport struct {
	taken   []importexport.ModelResult
	refused []string
}

func (r modelReport) respond(c *fiber.Ctx) error {
	switch {
	case r.refused != nil:
		return domain.Errorf(domain.Invalid, "%s", strings.Join(slices.Concat(r.refused, r.sentences()), " "))
	case r.taken == nil:
		return domain.Errorf(domain.Invalid, "No file was sent. Choose one or more .ifc or .ifczip files.")
	}
	return redirect(c, views.ProjectURL(project(c).ID, "models"), strings.Join(r.sentences(), " "))
}

func (r modelReport) sentences() (sentences []string) {
	if len(r.taken) == 1 {
		return append([]string{r.taken[0].Summary()}, r.taken[0].Warnings...)
	}
	unchanged := 0
	for _, result := range r.taken {
		if result.Unchanged {
			unchanged++
		}
		if changes := result.Model.Latest().Changes; changes != nil && !result.Unchanged {
			sentences = append(sentences, result.Model.Name+": "+changes.Words()+".")
		}
		for _, warning := range result.Warnings {
			sentences = append(sentences, result.Model.Name+": "+warning)
		}
	}
	if len(r.taken) > 0 {
		sentences = slices.Insert(sentences, 0, fmt.Sprintf("%d files were read: %d added, %d unchanged.", len(r.taken), len(r.taken)-unchanged, unchanged))
	}
	return sentences
}
