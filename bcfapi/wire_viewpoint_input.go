package bcfapi

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"strings"

	"bcfhub/domain"
)

// viewpointInput serves both versions: what 3.0 added does no harm in 2.1.
type viewpointInput struct {
	GUID           string           `json:"guid,omitempty" doc:"The GUID that the viewpoint is to have."`
	Index          *int             `json:"index,omitempty"`
	Perspective    *perspective30   `json:"perspective_camera,omitempty"`
	Orthogonal     *orthogonal30    `json:"orthogonal_camera,omitempty"`
	Lines          []*line          `json:"lines,omitempty"`
	ClippingPlanes []*clippingPlane `json:"clipping_planes,omitempty"`
	Bitmaps        []bitmapInput    `json:"bitmaps,omitempty"`
	Snapshot       *snapshotInput   `json:"snapshot,omitempty"`
	Components     *components      `json:"components,omitempty"`
}

type bitmapInput struct {
	bitmapPlace
	Data string `json:"bitmap_data" doc:"Base64."`
}

type snapshotInput struct {
	snapshot
	Data string `json:"snapshot_data" doc:"Base64."`
}

// viewpointReader turns a viewpointInput into a viewpoint, and keeps the first fault that it finds.
type viewpointReader struct {
	// strict applies the rules that 3.0 added (sections 3.5.2 and 3.5.2.10).
	strict bool
	err    error
	// images are the decoded pictures, by the place that is to name each once it is stored.
	images map[*domain.Blob][]byte
}

func (r *viewpointReader) check(ok bool, format string, args ...any) {
	if !ok && r.err == nil {
		r.err = domain.Errorf(domain.Invalid, format, args...)
	}
}

func (r *viewpointReader) read(in viewpointInput) *domain.Viewpoint {
	v := &domain.Viewpoint{GUID: desiredGUID(in.GUID), Index: in.Index}
	r.images = map[*domain.Blob][]byte{}
	r.cameras(in, v)
	for i, l := range in.Lines {
		if at := fmt.Sprintf("lines[%d]", i); l != nil {
			v.Lines = append(v.Lines, domain.Line{Start: r.point(at+".start_point", l.Start), End: r.point(at+".end_point", l.End)})
		}
	}
	for i, p := range in.ClippingPlanes {
		if at := fmt.Sprintf("clipping_planes[%d]", i); p != nil {
			v.ClippingPlanes = append(v.ClippingPlanes, domain.ClippingPlane{
				Location: r.point(at+".location", p.Location), Direction: r.direction(at+".direction", p.Direction),
			})
		}
	}
	r.pictures(in, v)
	if in.Components != nil {
		r.components(*in.Components, v)
	}
	if r.strict && v.Camera == nil {
		r.check(r.images[&v.Snapshot] != nil, "A viewpoint needs a camera, a snapshot or both.")
		shows := len(v.Lines)+len(v.ClippingPlanes)+len(v.Bitmaps)+len(v.Selection)+len(v.Coloring) > 0 ||
			v.Visibility != nil && len(v.Visibility.Exceptions) > 0
		r.check(!shows, "A viewpoint with lines, clipping planes, bitmaps or components needs a camera too.")
	}
	return v
}

func (r *viewpointReader) cameras(in viewpointInput, v *domain.Viewpoint) {
	if c := in.Orthogonal; c != nil {
		v.Camera = r.camera("orthogonal_camera", c.cameraPose, c.AspectRatio)
		v.Camera.Orthogonal, v.Camera.ViewToWorldScale = true, c.Scale
		r.check(c.Scale > 0, "orthogonal_camera.view_to_world_scale must be a height in metres, above 0.")
	}
	if c := in.Perspective; c != nil {
		r.check(!r.strict || v.Camera == nil, "A viewpoint has one camera. Send perspective_camera or orthogonal_camera, not both.")
		v.SecondCamera, v.Camera = v.Camera, r.camera("perspective_camera", c.cameraPose, c.AspectRatio)
		v.Camera.FieldOfView = c.FieldOfView
		r.check(c.FieldOfView > 0 && c.FieldOfView < 180, "perspective_camera.field_of_view must be in degrees, between 0 and 180.")
	}
}

func (r *viewpointReader) camera(at string, pose cameraPose, aspect float64) *domain.Camera {
	r.check(aspect >= 0, "%s.aspect_ratio must be above 0, or left out.", at)
	return &domain.Camera{
		Position:    r.point(at+".camera_view_point", pose.Position),
		Direction:   r.direction(at+".camera_direction", pose.Direction),
		Up:          r.direction(at+".camera_up_vector", pose.Up),
		AspectRatio: aspect,
	}
}

func (r *viewpointReader) point(at string, v vector) domain.Vector {
	r.check(v.whole, "%s needs the numbers x, y and z.", at)
	return domain.Vector{X: v.X, Y: v.Y, Z: v.Z}
}

func (r *viewpointReader) direction(at string, v vector) domain.Vector {
	d := r.point(at, v)
	r.check(d != domain.Vector{}, "%s is a direction, so x, y and z cannot all be 0.", at)
	return d
}

func (r *viewpointReader) pictures(in viewpointInput, v *domain.Viewpoint) {
	if s := in.Snapshot; s != nil && *s != (snapshotInput{}) {
		r.image("snapshot.snapshot", s.Type, s.Data, &v.Snapshot)
	}
	if len(in.Bitmaps) == 0 {
		return
	}
	if r.check(len(in.Bitmaps) <= maxBitmaps, "A viewpoint may have %d bitmaps at most.", maxBitmaps); r.err != nil {
		return
	}
	v.Bitmaps = make([]domain.Bitmap, len(in.Bitmaps))
	for i, b := range in.Bitmaps {
		at := fmt.Sprintf("bitmaps[%d]", i)
		r.check(b.Height > 0, "%s.height must be in metres, above 0.", at)
		v.Bitmaps[i] = domain.Bitmap{
			GUID: domain.NewGUID(), Height: b.Height, Location: r.point(at+".location", b.Location),
			Normal: r.direction(at+".normal", b.Normal), Up: r.direction(at+".up", b.Up),
		}
		v.Bitmaps[i].Format = r.image(at+".bitmap", b.Type, b.Data, &v.Bitmaps[i].Content)
	}
}

// image notes the bytes for place, and returns their format. The standard's own example is no
// real picture, so the bytes are not judged.
func (r *viewpointReader) image(at, format, data string, place *domain.Blob) string {
	format = strings.Replace(strings.ToLower(format), "jpeg", "jpg", 1)
	r.check(format == "png" || format == "jpg", "%s_type must be png or jpg.", at)
	// Browsers hand out a canvas as a data: URL.
	if _, rest, ok := strings.Cut(data, ";base64,"); ok {
		data = rest
	}
	content, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(data, "=\r\n "))
	r.check(err == nil && len(content) > 0, "%s_data must be the picture in base64.", at)
	r.images[place] = content
	return format
}

var colorPattern = regexp.MustCompile(`^([0-9A-F]{2}){3,4}$`)

func (r *viewpointReader) components(in components, v *domain.Viewpoint) {
	v.Selection = r.componentList("components.selection", in.Selection)
	for i, c := range in.Coloring {
		at := fmt.Sprintf("components.coloring[%d]", i)
		color := strings.ToUpper(strings.TrimPrefix(c.Color, "#")) // 2.1's example has the #
		r.check(colorPattern.MatchString(color), "%s.color must be 6 or 8 hexadecimal digits, such as FF0000.", at)
		if list := r.componentList(at+".components", c.Components); list != nil {
			v.Coloring = append(v.Coloring, domain.Coloring{Color: color, Components: list})
		}
	}
	if shown := in.Visibility; shown != nil {
		v.Visibility = &domain.Visibility{Default: shown.Default, Exceptions: r.componentList("components.visibility.exceptions", shown.Exceptions)}
		v.Hints = (*domain.ViewSetupHints)(shown.Hints)
	}
}

func (r *viewpointReader) componentList(at string, in []component) []domain.Component {
	var list []domain.Component
	for i, c := range in {
		r.check(!r.strict || c.IfcGUID != "" || c.AuthoringToolID != "", "%s[%d] needs an ifc_guid or an authoring_tool_id.", at, i)
		if c != (component{}) {
			list = append(list, domain.Component(c))
		}
	}
	return list
}
