package bcfapi

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/png"
	"strings"

	"bcfhub/domain"
)

// The GUIDs of what seed makes, and one that it leaves free.
const (
	seedTopic     = "aaaaaaaa-0000-4000-8000-000000000001"
	seedComment   = "aaaaaaaa-0000-4000-8000-000000000002"
	seedViewpoint = "aaaaaaaa-0000-4000-8000-000000000003"
	seedBitmap    = "aaaaaaaa-0000-4000-8000-000000000004"
	seedDocument  = "aaaaaaaa-0000-4000-8000-000000000005"
	seedReference = "aaaaaaaa-0000-4000-8000-000000000006"
	freeGUID      = "bbbbbbbb-0000-4000-8000-00000000000f"
)

// The paths of the version that most tests use.
const (
	topics30 = "/bcf/3.0" + projectPath + "/topics"
	topicAt  = "/bcf/3.0" + topicPath
)

const cameraJSON = `{"camera_view_point":{"x":1.5,"y":-2,"z":3},"camera_direction":{"x":0,"y":1,"z":0},"camera_up_vector":{"x":0,"y":0,"z":1},"field_of_view":70}`

var picture = func() []byte {
	var b bytes.Buffer
	_ = png.Encode(&b, image.NewGray(image.Rect(0, 0, 4, 3)))
	return b.Bytes()
}()

func (h *hub) fill(text string) string {
	return strings.NewReplacer(
		"{project_id}", h.project, "{topic_guid}", seedTopic, "{comment_guid}", seedComment, "{viewpoint_guid}", seedViewpoint,
		"{bitmap_guid}", seedBitmap, "{document_guid}", seedDocument, "{reference_guid}", seedReference, "{free}", freeGUID,
		"{email}", "viewer@example.org", "{camera}", cameraJSON, "{picture}", base64.StdEncoding.EncodeToString(picture),
	).Replace(text)
}

func (h *hub) blob(content []byte) domain.Blob {
	b, err := h.store.Blobs().Put(h.Context(), bytes.NewReader(content))
	h.ok(err)
	return b
}

// seed gives the project a document, and a topic with one of everything, all by the caller.
func (h *hub) seed() *hub {
	_, err := h.store.AddDocument(h.Context(), h.actor, h.project, domain.Document{GUID: seedDocument, Filename: "brief.txt", Content: h.blob([]byte("the brief"))})
	h.ok(err)
	up, north := domain.Vector{Z: 1}, domain.Vector{Y: 1}
	_, err = h.store.CreateTopic(h.Context(), h.actor, h.project, &domain.Topic{
		GUID: seedTopic, Title: "Duct hits beam", Status: "Open", Type: "Clash", Labels: []string{"MEP"}, Related: []string{freeGUID},
		Files:        []domain.HeaderFile{{Filename: "ducts.ifc", Reference: "../ducts.ifc", Internal: true, Content: h.blob([]byte("ISO-10303-21;"))}},
		Snippet:      &domain.Snippet{Type: "clash", Reference: "clash.json", Content: h.blob([]byte("the snippet"))},
		DocumentRefs: []domain.DocumentRef{{GUID: seedReference, DocumentGUID: seedDocument}},
		Comments:     []domain.Comment{{GUID: seedComment, Text: "Lower it?"}},
		Viewpoints: []domain.Viewpoint{{
			GUID: seedViewpoint, Snapshot: h.blob(picture), Camera: &domain.Camera{Direction: north, Up: up, FieldOfView: 60},
			Selection:  []domain.Component{{IfcGUID: "0selected00000000000aA"}},
			Coloring:   []domain.Coloring{{Color: "FF0000", Components: []domain.Component{{AuthoringToolID: "17"}}}},
			Visibility: &domain.Visibility{Default: true, Exceptions: []domain.Component{{IfcGUID: "0hidden0000000000000aA"}}},
			Hints:      &domain.ViewSetupHints{Spaces: true},
			Bitmaps:    []domain.Bitmap{{GUID: seedBitmap, Format: "png", Content: h.blob(picture), Normal: north, Up: up, Height: 2}},
		}},
	})
	h.ok(err)
	return h
}

// lastEvent grows with every change to the project.
func (h *hub) lastEvent() int64 {
	p, err := h.store.Project(h.Context(), h.actor, h.project)
	h.ok(err)
	return p.LastEvent
}
