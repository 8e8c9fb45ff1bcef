package bcfapi

import (
	"cmp"
	"time"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(*version) []route {
		const tag, path = "Files", topicPath + "/files"
		return []route{
			{method: "GET", path: path, id: "listFiles", tag: tag, summary: "List the models that a topic is about", params: pageParams, reply: []file{}, handle: listFiles},
			{method: "PUT", path: path, id: "updateFiles", tag: tag, summary: "Replace the models that a topic is about", body: []file{}, reply: []file{}, ifMatch: true, handle: putFiles},
		}
	})
}

type file struct {
	IfcProject string    `json:"ifc_project,omitempty"`
	IfcElement string    `json:"ifc_spatial_structure_element,omitempty"`
	Filename   string    `json:"filename,omitempty"`
	FileName   string    `json:"file_name,omitempty" doc:"The same as filename. Send either."`
	Date       timestamp `json:"date,omitzero"`
	Reference  string    `json:"reference,omitempty"`
}

func newFile(f domain.HeaderFile) file {
	return file{f.IfcProject, f.IfcSpatialStructureElement, f.Filename, f.Filename, timestamp(f.Date), f.Reference}
}

func listFiles(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) { return paged(r, each(t.Files, newFile)) })
}

func putFiles(r *request) (any, error) {
	var in []file
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	view := func(t *domain.Topic) any { return each(t.Files, newFile) }
	return r.replaceInTopic("", func(t *domain.Topic) error {
		err := r.unchanged(view(t))
		t.Files = replaceFiles(t.Files, in)
		return err
	}, view)
}

// replaceFiles keeps what the API cannot express: that a file came inside an archive, and its bytes.
func replaceFiles(old []domain.HeaderFile, sent []file) []domain.HeaderFile {
	byReference, names := map[string]domain.HeaderFile{}, map[string]bool{}
	for _, f := range old {
		byReference[cmp.Or(f.Reference, f.Filename)], names[f.Filename] = f, true
	}
	return each(sent, func(f file) domain.HeaderFile {
		name := cmp.Or(f.Filename, f.FileName)
		// A client that read both spellings changes only the one that it knows.
		if f.FileName != "" && names[name] {
			name = f.FileName
		}
		was := byReference[cmp.Or(f.Reference, name)]
		return domain.HeaderFile{
			IfcProject: f.IfcProject, IfcSpatialStructureElement: f.IfcElement, Filename: name,
			Date: time.Time(f.Date), Reference: f.Reference, Internal: was.Internal, Content: was.Content,
		}
	})
}
