package bcfapi

import (
	"cmp"
	"encoding/json"

	"bcfhub/domain"
)

type vector struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
	// whole tells that a client sent all three.
	whole bool
}

func (v *vector) UnmarshalJSON(data []byte) error {
	var sent struct{ X, Y, Z *float64 }
	if json.Unmarshal(data, &sent) == nil && sent.X != nil && sent.Y != nil && sent.Z != nil {
		*v = vector{*sent.X, *sent.Y, *sent.Z, true}
	}
	return nil // viewpointReader reports what is not whole, and knows its place
}

func newVector(v domain.Vector) vector { return vector{X: v.X, Y: v.Y, Z: v.Z} }

type cameraPose struct {
	Position  vector `json:"camera_view_point"`
	Direction vector `json:"camera_direction"`
	Up        vector `json:"camera_up_vector"`
}

type perspective21 struct {
	cameraPose
	FieldOfView float64 `json:"field_of_view"`
}

type orthogonal21 struct {
	cameraPose
	Scale float64 `json:"view_to_world_scale"`
}

type perspective30 struct {
	perspective21
	AspectRatio float64 `json:"aspect_ratio,omitempty"`
}

type orthogonal30 struct {
	orthogonal21
	AspectRatio float64 `json:"aspect_ratio,omitempty"`
}

type line struct {
	Start vector `json:"start_point"`
	End   vector `json:"end_point"`
}

type clippingPlane struct {
	Location  vector `json:"location"`
	Direction vector `json:"direction"`
}

type bitmapPlace struct {
	Type     string  `json:"bitmap_type" enum:"png,jpg"`
	Location vector  `json:"location"`
	Normal   vector  `json:"normal"`
	Up       vector  `json:"up"`
	Height   float64 `json:"height"`
}

type bitmap struct {
	GUID string `json:"guid"`
	bitmapPlace
}

type snapshot struct {
	Type string `json:"snapshot_type" enum:"png,jpg"`
}

type viewpointFields struct {
	GUID           string          `json:"guid"`
	Index          *int            `json:"index,omitempty"`
	Lines          []line          `json:"lines"`
	ClippingPlanes []clippingPlane `json:"clipping_planes"`
	Bitmaps        []bitmap        `json:"bitmaps"`
	Snapshot       *snapshot       `json:"snapshot,omitempty"`
}

type viewpoint21 struct {
	viewpointFields
	Perspective *perspective21 `json:"perspective_camera,omitempty"`
	Orthogonal  *orthogonal21  `json:"orthogonal_camera,omitempty"`
}

type viewpoint30 struct {
	viewpointFields
	Perspective   *perspective30          `json:"perspective_camera,omitempty"`
	Orthogonal    *orthogonal30           `json:"orthogonal_camera,omitempty"`
	Authorization *viewpointAuthorization `json:"authorization,omitempty"`
}

func newViewpointFields(v *domain.Viewpoint) viewpointFields {
	out := viewpointFields{
		GUID: v.GUID, Index: v.Index,
		Lines: each(v.Lines, func(l domain.Line) line { return line{newVector(l.Start), newVector(l.End)} }),
		ClippingPlanes: each(v.ClippingPlanes, func(p domain.ClippingPlane) clippingPlane {
			return clippingPlane{newVector(p.Location), newVector(p.Direction)}
		}),
		Bitmaps: each(v.Bitmaps, func(b domain.Bitmap) bitmap {
			return bitmap{b.GUID, bitmapPlace{imageType(b.Content, b.Format), newVector(b.Location), newVector(b.Normal), newVector(b.Up), b.Height}}
		}),
	}
	if !v.Snapshot.IsZero() {
		out.Snapshot = &snapshot{imageType(v.Snapshot, "")}
	}
	return out
}

// imageType trusts the bytes before the claim. The standard knows only these two types.
func imageType(content domain.Blob, claimed string) string {
	if content.MediaType == "image/jpeg" || claimed == "jpg" && content.MediaType != "image/png" {
		return "jpg"
	}
	return "png"
}

func newPose(c *domain.Camera) cameraPose {
	return cameraPose{newVector(c.Position), newVector(c.Direction), newVector(c.Up)}
}

func newViewpoint21(v *domain.Viewpoint) viewpoint21 {
	out := viewpoint21{viewpointFields: newViewpointFields(v)}
	for _, c := range []*domain.Camera{v.SecondCamera, v.Camera} {
		if c != nil && c.Orthogonal {
			out.Orthogonal = &orthogonal21{newPose(c), c.ViewToWorldScale}
		} else if c != nil {
			out.Perspective = &perspective21{newPose(c), c.FieldOfView}
		}
	}
	return out
}

// newViewpoint30 gives one camera, with an aspect ratio, as 3.0 demands (section 3.5.2).
func newViewpoint30(v *domain.Viewpoint, auth *viewpointAuthorization) viewpoint30 {
	out := viewpoint30{viewpointFields: newViewpointFields(v), Authorization: auth}
	if c := v.Camera; c != nil && c.Orthogonal {
		out.Orthogonal = &orthogonal30{orthogonal21{newPose(c), c.ViewToWorldScale}, cmp.Or(c.AspectRatio, 1)}
	} else if c != nil {
		out.Perspective = &perspective30{perspective21{newPose(c), c.FieldOfView}, cmp.Or(c.AspectRatio, 1)}
	}
	return out
}
