package domain

import (
	"slices"
	"time"
)

// Topic is an issue together with everything under it.
type Topic struct {
	GUID string `json:"guid"`
	// Number is the hub's own running number within the project.
	Number int64 `json:"number,omitempty"`
	// ServerAssignedID is the id that another server gave the topic, if it came by file.
	ServerAssignedID string `json:"server_assigned_id,omitempty"`

	Title          string        `json:"title"`
	Description    string        `json:"description,omitempty"`
	Type           string        `json:"type,omitempty"`
	Status         string        `json:"status,omitempty"`
	Priority       string        `json:"priority,omitempty"`
	Stage          string        `json:"stage,omitempty"`
	AssignedTo     string        `json:"assigned_to,omitempty"`
	Due            time.Time     `json:"due,omitzero"`
	Index          *int          `json:"index,omitempty"`
	Labels         []string      `json:"labels,omitempty"`
	ReferenceLinks []string      `json:"reference_links,omitempty"`
	Related        []string      `json:"related,omitempty"` // topic GUIDs, which need not exist
	Files          []HeaderFile  `json:"files,omitempty"`
	Snippet        *Snippet      `json:"snippet,omitempty"`
	DocumentRefs   []DocumentRef `json:"document_refs,omitempty"`
	Unknown        *Unknown      `json:"unknown,omitempty"`

	// Created and Modified are the dates that travel in files.
	Created    time.Time `json:"created,omitzero"`
	CreatedBy  string    `json:"created_by,omitempty"`
	Modified   time.Time `json:"modified,omitzero"`
	ModifiedBy string    `json:"modified_by,omitempty"`

	Comments   []Comment   `json:"comments,omitempty"`
	Viewpoints []Viewpoint `json:"viewpoints,omitempty"`

	Own    `json:"own,omitzero"`
	Record `json:"-"`
}

// Record is what the Store notes about a topic. It never travels in a file.
type Record struct {
	ID        int64
	ProjectID string
	// Changed is when the hub last changed the topic or anything under it: the API's
	// modified_date. It is zero for a topic that is as it was created by page or API.
	Changed   time.Time
	ChangedBy string
	// Revision is the number of the last event about the topic.
	Revision int64
	Deleted  time.Time
	// Settled is when the topic became resolved or closed. It is zero while it is neither.
	Settled time.Time
	// CommentCount and Cover are set even where comments and viewpoints are not loaded.
	CommentCount int
	Cover        string // hash of the first snapshot
}

// HeaderFile names a model that a topic is about.
type HeaderFile struct {
	IfcProject                 string    `json:"ifc_project,omitempty"`
	IfcSpatialStructureElement string    `json:"ifc_spatial_structure_element,omitempty"`
	Filename                   string    `json:"filename,omitempty"`
	Date                       time.Time `json:"date,omitzero"`
	Reference                  string    `json:"reference,omitempty"`
	// Internal is BCF's IsExternal="false". Content is set if the archive did hold the file.
	Internal bool `json:"internal,omitempty"`
	Content  Blob `json:"content,omitzero"`
}

// Snippet is BCF's BimSnippet.
type Snippet struct {
	Type      string `json:"type"`
	External  bool   `json:"external,omitempty"`
	Reference string `json:"reference,omitempty"` // a URL, or the name of Content
	Schema    string `json:"schema,omitempty"`
	Content   Blob   `json:"content,omitzero"`
}

// DocumentRef points from a topic to a project's Document or to a URL.
type DocumentRef struct {
	GUID         string `json:"guid"`
	DocumentGUID string `json:"document_guid,omitempty"`
	URL          string `json:"url,omitempty"`
	Description  string `json:"description,omitempty"`
}

// Document is a file that belongs to a project.
type Document struct {
	GUID        string `json:"guid"`
	Filename    string `json:"filename"`
	Description string `json:"description,omitempty"`
	Content     Blob   `json:"content"`
}

// Comment returns the comment with this GUID, or nil.
func (t *Topic) Comment(guid string) *Comment {
	guid = CanonicalGUID(guid)
	if i := slices.IndexFunc(t.Comments, func(c Comment) bool { return c.GUID == guid }); i >= 0 {
		return &t.Comments[i]
	}
	return nil
}

// Viewpoint returns the viewpoint with this GUID, or nil.
func (t *Topic) Viewpoint(guid string) *Viewpoint {
	guid = CanonicalGUID(guid)
	if i := slices.IndexFunc(t.Viewpoints, func(v Viewpoint) bool { return v.GUID == guid }); i >= 0 {
		return &t.Viewpoints[i]
	}
	return nil
}

// Clone returns a copy that can be edited without touching t. The insides of viewpoints and of
// Unknown are shared: they are replaced whole, never edited.
func (t *Topic) Clone() *Topic {
	c := *t
	c.Own = t.clone()
	c.Labels = slices.Clone(t.Labels)
	c.ReferenceLinks = slices.Clone(t.ReferenceLinks)
	c.Related = slices.Clone(t.Related)
	c.Files = slices.Clone(t.Files)
	c.DocumentRefs = slices.Clone(t.DocumentRefs)
	c.Comments = slices.Clone(t.Comments)
	c.Viewpoints = slices.Clone(t.Viewpoints)
	if t.Index != nil {
		c.Index = new(*t.Index)
	}
	if t.Snippet != nil {
		c.Snippet = new(*t.Snippet)
	}
	return &c
}

// LastChange is Changed, or the creation date of a topic that has never changed.
func (t *Topic) LastChange() time.Time {
	if t.Changed.IsZero() {
		return t.Created
	}
	return t.Changed
}
