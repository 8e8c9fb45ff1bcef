package domain

import "time"

// The kinds of event about models. Their Subject is the model's name.
const (
	ModelAdded   EventKind = "model.added" // a new model, or a new revision of one
	ModelUpdated EventKind = "model.updated"
	ModelDeleted EventKind = "model.deleted"
)

// Disciplines are offered for a model. Any other text is allowed too.
var Disciplines = []string{"Architecture", "Structure", "Mechanical", "Electrical", "Plumbing", "Site"}

// Model is an IFC file of a project, with every revision of it.
type Model struct {
	ID int64 `json:"id"`
	// Name is the file name of the latest revision.
	Name       string     `json:"name"`
	Discipline string     `json:"discipline,omitempty"`
	Revisions  []Revision `json:"revisions"` // newest first, never empty
}

// Latest returns the newest revision.
func (m Model) Latest() Revision { return m.Revisions[0] }

// HeaderFile is how a topic names the model as it is now.
func (m Model) HeaderFile() HeaderFile {
	latest := m.Latest()
	file := HeaderFile{IfcProject: latest.IfcProject, Filename: m.Name, Date: latest.Date}
	if file.Date.IsZero() {
		file.Date = latest.Added
	}
	return file
}

// Revision is one upload of a model. It never changes, and its ID is never used again.
type Revision struct {
	ID       int64  `json:"id"`
	ModelID  int64  `json:"model_id"`
	Number   int    `json:"number"` // from 1 within the model
	Filename string `json:"filename"`
	// Content is the file as it was uploaded, which may be zipped.
	Content Blob `json:"content"`
	ModelHeader
	Elements int       `json:"elements"`
	Added    time.Time `json:"added"`
	AddedBy  string    `json:"added_by"`
	// Changes counts the differences from the revision before. It is nil for the first.
	Changes *ChangeCounts `json:"changes,omitempty"`
}

// ModelHeader is what an IFC file says of itself.
type ModelHeader struct {
	Schema      string    `json:"schema"`                // IFC2X3, IFC4, IFC4X3_ADD2, …
	IfcProject  string    `json:"ifc_project,omitempty"` // GlobalId; several models may share it
	Date        time.Time `json:"date,omitzero"`
	Application string    `json:"application,omitempty"`
	// Metre is the length unit, in metres.
	Metre float64 `json:"metre,omitempty"`
	// SavedAs is the file name in the header, and Entry the one inside a zipped file. Topics name
	// a model by either.
	SavedAs string `json:"saved_as,omitempty"`
	Entry   string `json:"entry,omitempty"`
	// PlainSize and PlainHash (SHA-256) are those of the unzipped text.
	PlainSize int64  `json:"plain_size"`
	PlainHash string `json:"plain_hash"`
}

// ModelUpload is a file that is in the blob store and has been read.
type ModelUpload struct {
	Filename   string
	Discipline string // empty keeps the model's
	Content    Blob
	Index      *ModelIndex
	Survey     *Survey // nil gives no places
	// Print is called only if there is a revision to compare with.
	Print Printer
}

// TopicModels says which of a project's models a topic is about.
type TopicModels struct {
	// Wanted are the models that the topic's header names, then those that hold elements of its
	// viewpoints. It is empty if nothing ties the topic to a model of the project.
	Wanted []Model `json:"wanted"`
	// Absent are the header's file names that no model of the project answers to.
	Absent []string `json:"absent"`
}
