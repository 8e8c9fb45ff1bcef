package bcfxml

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"bcfhub/domain"
)

// viewpoints looks beside the topic (2.x) and inside it (3.0), and else for the fixed names of 1.0.
func (s *source) viewpoints(topicGUID string, parents ...*node) []domain.Viewpoint {
	var viewpoints []domain.Viewpoint
	guids, seen := guidSet{}, map[[3]string]bool{}
	for _, parent := range parents {
		for n := range parent.list("Viewpoints", "ViewPoint", "Snapshot") {
			given, viewName, snapshotName := s.guid(n), cmp.Or(n.value("Viewpoint"), tidy(n.text)), n.value("Snapshot")
			key := [3]string{given, viewName, snapshotName}
			if n.as("viewpoint", ""); seen[key] {
				s.warn(n, "the viewpoint %s is listed twice; this copy is left out", given)
			} else if v, ok := s.viewpoint(n, s.referenced(n, viewName), s.referenced(n, snapshotName)); ok {
				// The markup's GUID goes before the one in the .bcfv: comments refer to it.
				v.GUID = s.ownGUID(n, cmp.Or(given, v.GUID), guids, func() []string { return viewpointTraits(topicGUID, &v) })
				v.Index = s.index(n)
				v.Unknown = s.keepUnknown(v.Unknown, n)
				viewpoints = append(viewpoints, nameBitmaps(v))
			}
			seen[key], n.state = true, settled
		}
	}
	if len(seen) > 0 {
		return viewpoints
	}
	view := s.lookup(s.folder, firstViewName)
	snapshot := cmp.Or(s.lookup(s.folder, firstSnapshotName), s.lookup(s.folder, "snapshot.jpg"), s.lookup(s.folder, "snapshot.jpeg"))
	if view == nil && snapshot == nil {
		return nil
	}
	v, ok := s.viewpoint(parents[0], view, snapshot)
	if !ok {
		return nil
	}
	v.GUID = guids.claim(v.GUID, func() []string { return viewpointTraits(topicGUID, &v) })
	return []domain.Viewpoint{nameBitmaps(v)}
}

// viewpointTraits make a changed viewpoint a new one, as BCF wants.
func viewpointTraits(topicGUID string, v *domain.Viewpoint) []string {
	traits := []string{"viewpoint", topicGUID, v.Snapshot.Hash}
	if c := v.Camera; c != nil {
		traits = append(traits, fmt.Sprint(c.Position, c.Direction, c.Up))
	}
	return traits
}

// referenced finds the entry that a node names, and warns if it is not there.
func (s *source) referenced(at *node, name string) *entry {
	e := s.find(s.folder, name)
	if e == nil && name != "" {
		s.warn(at, "%s is not in the archive", quote(name))
	}
	return e
}

// viewpoint reads a .bcfv and a snapshot. One of them is enough.
func (s *source) viewpoint(at *node, view, snapshot *entry) (v domain.Viewpoint, ok bool) {
	if view != nil {
		ok = s.source(view, s.list).visualization(view, &v)
	}
	if snapshot != nil {
		v.Snapshot = s.picture(snapshot, at)
	}
	if ok = ok || !v.Snapshot.IsZero(); !ok {
		s.warn(at, "a viewpoint has neither a view nor a snapshot that can be read, and is left out")
	}
	return v, ok
}

func (s *source) visualization(e *entry, v *domain.Viewpoint) bool {
	const outcome = "the viewpoint's camera and components are left out"
	root := s.load(e, outcome).as("visualization", "")
	if root == nil {
		return false
	}
	if !root.is("VisualizationInfo") {
		s.warn(root, "the entry holds <%s> in place of <VisualizationInfo>; %s", root.name, outcome)
		return false
	}
	v.GUID = asGUID(root.attr("Guid"))
	v.Camera, v.SecondCamera = s.camera(root.child("PerspectiveCamera"), false), s.camera(root.child("OrthogonalCamera"), true)
	if v.Camera == nil {
		v.Camera, v.SecondCamera = v.SecondCamera, nil
	}
	s.components(root.child("Components"), v)
	for n := range root.list("Lines", "Line") {
		start, okStart := s.vector(n, "StartPoint")
		end, okEnd := s.vector(n, "EndPoint")
		if s.usable(n.as("line", ""), okStart && okEnd) {
			v.Lines = append(v.Lines, domain.Line{Start: start, End: end})
		}
	}
	for n := range root.list("ClippingPlanes", "ClippingPlane") {
		location, okLocation := s.vector(n, "Location")
		direction, okDirection := s.vector(n, "Direction")
		if s.usable(n.as("plane", ""), okLocation && okDirection) {
			v.ClippingPlanes = append(v.ClippingPlanes, domain.ClippingPlane{Location: location, Direction: direction})
		}
	}
	for n := range root.list("Bitmaps", "Bitmap", "Reference") {
		if b, ok := s.bitmap(n.as("bitmap", "")); ok {
			v.Bitmaps = append(v.Bitmaps, b)
		}
	}
	v.Unknown = s.keepUnknown(nil, root)
	return true
}

// usable passes ok on, and gives n up if it is false.
func (s *source) usable(n *node, ok bool) bool {
	if !ok {
		n.state = settled
		s.warn(n, "a <%s> that lacks a value is left out", n.name)
	}
	return ok
}

func (s *source) camera(n *node, orthogonal bool) *domain.Camera {
	if n == nil {
		return nil
	}
	position, okPosition := s.vector(n, "CameraViewPoint")
	direction, okDirection := s.vector(n, "CameraDirection")
	if !s.usable(n, okPosition && okDirection) {
		return nil
	}
	c := &domain.Camera{Orthogonal: orthogonal, Position: position, Direction: direction}
	var ok bool
	if c.Up, ok = s.vector(n, "CameraUpVector"); !ok {
		c.Up = upright(direction)
		s.warn(n, "the camera is taken to be upright")
	}
	if orthogonal {
		if c.ViewToWorldScale, ok = s.number(n, "ViewToWorldScale"); !ok {
			c.ViewToWorldScale = defaultScale
			s.warn(n, "the camera's view is taken to be %d m high", defaultScale)
		}
	} else if c.FieldOfView, _ = s.number(n, "FieldOfView"); !possibleAngle(c.FieldOfView) {
		c.FieldOfView = defaultFieldOfView
		s.warn(n, "the camera has no field of view between 0 and 180 degrees; it is taken to be %d", defaultFieldOfView)
	}
	if n.peek("AspectRatio") != nil {
		ratio, _ := s.number(n, "AspectRatio")
		c.AspectRatio = max(ratio, 0)
	}
	return c
}

const (
	defaultFieldOfView = 60
	defaultScale       = 10
)

func possibleAngle(degrees float64) bool { return degrees > 0 && degrees < 180 }

func upright(direction domain.Vector) domain.Vector {
	if direction.X == 0 && direction.Y == 0 {
		return domain.Vector{Y: 1}
	}
	return domain.Vector{Z: 1}
}

func (s *source) bitmap(n *node) (b domain.Bitmap, ok bool) {
	var okLocation, okNormal, okUp, okHeight bool
	b.Location, okLocation = s.vector(n, "Location")
	b.Normal, okNormal = s.vector(n, "Normal")
	b.Up, okUp = s.vector(n, "Up")
	b.Height, okHeight = s.number(n, "Height")
	if !s.usable(n, okLocation && okNormal && okUp && okHeight) {
		return b, false
	}
	reference := n.value("Reference")
	if e := s.referenced(n, reference); e != nil {
		b.Content = s.picture(e, n)
	}
	b.Format = imageFormat(b.Content, cmp.Or(n.value("Format"), n.value("Bitmap")))
	// No version has a GUID for a bitmap, so the writer puts it in the file's name.
	name := path.Base(slashed(reference))
	if id, ours := strings.CutPrefix(strings.TrimSuffix(name, path.Ext(name)), bitmapPrefix); ours {
		if _, id, _ = strings.Cut(id, "-"); isGUID(id) {
			b.GUID = domain.CanonicalGUID(id)
		}
	}
	return b, true
}

// imageFormat trusts the bytes over what is stated.
func imageFormat(content domain.Blob, stated string) string {
	if content.MediaType == "image/jpeg" || content.MediaType != "image/png" && strings.HasPrefix(strings.ToLower(stated), "jp") {
		return "jpg"
	}
	return "png"
}

func nameBitmaps(v domain.Viewpoint) domain.Viewpoint {
	guids := guidSet{}
	for i, b := range v.Bitmaps {
		v.Bitmaps[i].GUID = guids.claim(b.GUID, func() []string { return []string{"bitmap", v.GUID, b.Content.Hash} })
	}
	return v
}
