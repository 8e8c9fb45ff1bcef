package domain

// The most bytes of JSON that the parts of a presenter's view may have.
const (
	MaxPose = 64 << 10
	MaxLook = 2 << 20
)

// Pose is the part of a presenter's view that changes many times a second.
type Pose struct {
	Camera         *Camera         `json:"camera,omitempty"`
	ClippingPlanes []ClippingPlane `json:"clipping_planes,omitempty"`
	Lines          []Line          `json:"lines,omitempty"`
}

// Look is the part of a presenter's view that changes seldom, and can be large.
type Look struct {
	// Viewpoint is the GUID of the topic's viewpoint that the presenter started from.
	Viewpoint string `json:"viewpoint,omitempty"`
	// Models names those in view. nil leaves that to the topic.
	Models []string `json:"models,omitzero"`
	// Revisions says which of their revisions show, in the viewer's own terms.
	Revisions  *RevisionChoice `json:"revisions,omitempty"`
	Ghosting   bool            `json:"ghosting,omitempty"`
	Selection  []Component     `json:"selection,omitempty"`
	Visibility *Visibility     `json:"visibility,omitempty"`
	Hints      *ViewSetupHints `json:"hints,omitempty"`
	Coloring   []Coloring      `json:"coloring,omitempty"`
}

// RevisionChoice holds the parameters show and compare of a topic's page.
type RevisionChoice struct {
	Show    string `json:"show"`
	Compare string `json:"compare"`
}

// StageView is a presenter's view of one topic. In an update, a nil part stays as it is.
type StageView struct {
	Topic int64 `json:"topic"`
	Pose  *Pose `json:"pose,omitempty"`
	Look  *Look `json:"look,omitempty"`
}

// Encode returns the JSON of each part that is set, and refuses one that followers could not show.
func (v StageView) Encode() (pose, look string, err error) {
	whole := Viewpoint{GUID: NewGUID()}
	if v.Pose != nil {
		whole.Camera = v.Pose.Camera
		if pose = jsonRecord(v.Pose); len(pose) > MaxPose {
			return "", "", Errorf(TooLarge, "The view has too many section planes and lines to share. Remove some.")
		}
	}
	if v.Look != nil {
		whole.Coloring = v.Look.Coloring
		if look = jsonRecord(v.Look); len(look) > MaxLook {
			return "", "", Errorf(TooLarge, "The view singles out too many elements to share. Turn whole models off instead.")
		}
	}
	return pose, look, whole.check()
}

func jsonRecord(value any) string {
	if text := JSONText(value); text != "" {
		return text
	}
	return "{}"
}
