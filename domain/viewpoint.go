package domain

// Viewpoint is a view of the models. Its JSON form is what the browser's viewer reads and writes.
// Lengths are metres and Z is up.
type Viewpoint struct {
	GUID   string  `json:"guid"`
	Index  *int    `json:"index,omitempty"`
	Camera *Camera `json:"camera,omitempty"`
	// SecondCamera is the orthogonal camera of a 2.x viewpoint that has both kinds.
	SecondCamera   *Camera         `json:"second_camera,omitempty"`
	Selection      []Component     `json:"selection,omitempty"`
	Visibility     *Visibility     `json:"visibility,omitempty"` // nil shows all
	Hints          *ViewSetupHints `json:"hints,omitempty"`
	Coloring       []Coloring      `json:"coloring,omitempty"`
	Lines          []Line          `json:"lines,omitempty"`
	ClippingPlanes []ClippingPlane `json:"clipping_planes,omitempty"`
	Bitmaps        []Bitmap        `json:"bitmaps,omitempty"`
	// Listed holds entries of a 1.0 or 2.0 flat list that are not selected, coloured or an
	// exception, so that they are not lost.
	Listed   []Component `json:"listed,omitempty"`
	Snapshot Blob        `json:"snapshot,omitzero"`
	// Author is who added the viewpoint by page or API. Files do not carry it.
	Author  string   `json:"author,omitempty"`
	Unknown *Unknown `json:"unknown,omitempty"`
}

// Vector is a point or a direction.
type Vector struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

// Camera is a perspective or an orthogonal camera.
type Camera struct {
	Orthogonal bool   `json:"orthogonal,omitempty"`
	Position   Vector `json:"position"`
	Direction  Vector `json:"direction"`
	Up         Vector `json:"up"`
	// FieldOfView, in degrees, and ViewToWorldScale, in metres, are vertical and whole.
	FieldOfView      float64 `json:"field_of_view,omitempty"`
	ViewToWorldScale float64 `json:"view_to_world_scale,omitempty"`
	AspectRatio      float64 `json:"aspect_ratio,omitempty"` // 0 if the source gave none
}

// Component names one element of a model.
type Component struct {
	IfcGUID           string `json:"ifc_guid,omitempty"`
	OriginatingSystem string `json:"originating_system,omitempty"`
	AuthoringToolID   string `json:"authoring_tool_id,omitempty"`
}

// Visibility shows or hides everything but its exceptions.
type Visibility struct {
	Default    bool        `json:"default"`
	Exceptions []Component `json:"exceptions,omitempty"`
}

// ViewSetupHints decide on the classes that viewers treat apart.
type ViewSetupHints struct {
	Spaces          bool `json:"spaces"`
	SpaceBoundaries bool `json:"space_boundaries"`
	Openings        bool `json:"openings"`
}

// Coloring paints components. Color is RRGGBB or AARRGGBB, in upper case.
type Coloring struct {
	Color      string      `json:"color"`
	Components []Component `json:"components"`
}

// Line is a mark in the model's space.
type Line struct {
	Start Vector `json:"start"`
	End   Vector `json:"end"`
}

// ClippingPlane hides the side that Direction points at.
type ClippingPlane struct {
	Location  Vector `json:"location"`
	Direction Vector `json:"direction"`
}

// Bitmap is a picture placed in the model's space, centred on Location.
type Bitmap struct {
	GUID     string  `json:"guid"`
	Format   string  `json:"format"` // "png" or "jpg"
	Content  Blob    `json:"content,omitzero"`
	Location Vector  `json:"location"`
	Normal   Vector  `json:"normal"`
	Up       Vector  `json:"up"`
	Height   float64 `json:"height"`
}
