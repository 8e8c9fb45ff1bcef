package domain

// Pin is what the viewer needs to mark a topic's place in the models.
type Pin struct {
	Number   int64    `json:"number"`
	Title    string   `json:"title"`
	Status   string   `json:"status"` // the name of its state
	Category Category `json:"category"`
	// The rest is from the topic's first viewpoint. Elements are the first few that it selects or colours.
	Camera         *Camera         `json:"camera,omitempty"`
	ClippingPlanes []ClippingPlane `json:"clipping_planes,omitempty"`
	Elements       []Component     `json:"elements,omitempty"`
}
