package bcfxml

import (
	"fmt"
	"strings"

	"bcfhub/domain"
)

// 2.x readers look for the first viewpoint by the names that 1.0 fixed.
const (
	firstViewName     = "viewpoint.bcfv"
	firstSnapshotName = "snapshot.png"
	bitmapPrefix      = "bitmap-"
)

// standInCamera looks down at the origin from the south-east.
var standInCamera = domain.Camera{
	Position: domain.Vector{X: 40, Y: -40, Z: 20}, Direction: domain.Vector{X: -2. / 3, Y: 2. / 3, Z: -1. / 3},
	Up: domain.Vector{Z: 1}, FieldOfView: defaultFieldOfView, AspectRatio: 1,
}

func (e *encoder) viewpoint(parent *node, folder string, position int, v *domain.Viewpoint) {
	viewName, snapshotName := "viewpoint-"+v.GUID+".bcfv", "snapshot-"+v.GUID+"."+imageFormat(v.Snapshot, "")
	if position == 0 && e.version != V30 {
		viewName, snapshotName = firstViewName, firstSnapshotName
	}
	switch {
	case !v.Snapshot.IsZero():
		e.addBlob(folder+"/"+snapshotName, v.Snapshot)
	case e.version == V30:
		snapshotName = ""
	default:
		e.addData(folder+"/"+snapshotName, []byte(blankSnapshot))
		e.note("some BCF %s readers demand a snapshot; a blank one is written where there is none", e.version)
	}
	n := parent.add(e.pick("Viewpoints", "Viewpoints", "ViewPoint")).as("viewpoint", "").set("Guid", v.GUID)
	view := n.may("Viewpoint", viewName)
	n.may("Snapshot", snapshotName)
	if e.carries(ViewpointIndex, v.Index != nil, "a viewpoint's index") {
		n.may("Index", e.index(v.Index))
	}

	root := element("VisualizationInfo").as("visualization", "")
	if e.version != V20 {
		root.set("Guid", v.GUID)
	}
	e.components(root, v)
	cameras := e.cameras(v)
	// 3.0 demands a camera in each .bcfv, but a snapshot may stand without a .bcfv.
	standIn := len(cameras) == 0 && e.version == V30
	if standIn {
		cameras = append(cameras, standInCamera)
	}
	for _, c := range cameras {
		e.camera(root, c)
	}
	camera := root.last
	e.marks(root, folder, position, v)
	e.restoreUnknown(v.Unknown, n, root)
	if standIn && snapshotName != "" && root.holdsOnly(camera) {
		view.text = ""
		return
	}
	if standIn {
		e.note("BCF 3.0 demands a camera; one that looks at the origin is written where there is none")
	}
	e.addData(folder+"/"+viewName, root.document())
}

// holdsOnly tells whether n would be printed with just this child and its Guid.
func (n *node) holdsOnly(child *node) bool {
	for c := n.first; c != nil; c = c.next {
		if c != child && !c.omitted() {
			return false
		}
	}
	return len(n.attrs) == 1
}

// cameras returns those to write, in the schema's order.
func (e *encoder) cameras(v *domain.Viewpoint) []domain.Camera {
	var cameras []domain.Camera
	for _, c := range []*domain.Camera{v.Camera, v.SecondCamera} {
		switch {
		case c == nil || !e.sound("a camera", c.Position, c.Direction, c.Up):
		case len(cameras) == 0:
			cameras = append(cameras, *c)
		case !e.carries(SecondCamera, true, "a viewpoint's second camera"):
		case c.Orthogonal == cameras[0].Orthogonal:
			e.note("a viewpoint's second camera is of the same kind as its first; left out")
		case c.Orthogonal:
			cameras = []domain.Camera{*c, cameras[0]}
		default:
			cameras = append(cameras, *c)
		}
	}
	return cameras
}

func (e *encoder) camera(root *node, c domain.Camera) {
	name, lens, value := "PerspectiveCamera", "FieldOfView", c.FieldOfView
	switch {
	case c.Orthogonal:
		if name, lens, value = "OrthogonalCamera", "ViewToWorldScale", c.ViewToWorldScale; !finite(value) {
			value = defaultScale
			e.note("a camera's scale that is not a number is written as %d", defaultScale)
		}
	case !possibleAngle(value):
		value = defaultFieldOfView
		e.note("a field of view that is not between 0 and 180 degrees is written as %d", defaultFieldOfView)
	case e.version != V30 && (value < 45 || value > 60):
		e.note("a field of view outside 45 to 60 degrees is kept, although the BCF %s schema does not allow it", e.version)
	}
	n := root.add(name)
	n.addVector("CameraViewPoint", c.Position)
	n.addVector("CameraDirection", c.Direction)
	n.addVector("CameraUpVector", c.Up)
	n.must(lens, formatNumber(value))
	if e.carries(AspectRatio, c.AspectRatio > 0, "a camera's aspect ratio") {
		if !finite(c.AspectRatio) || c.AspectRatio <= 0 {
			c.AspectRatio = 1
			e.note("BCF 3.0 demands an aspect ratio; 1 is written where there is none")
		}
		n.must("AspectRatio", formatNumber(c.AspectRatio))
	}
}

// marks adds lines, clipping planes and bitmaps.
func (e *encoder) marks(root *node, folder string, position int, v *domain.Viewpoint) {
	lines, planes := root.group("Lines"), root.group("ClippingPlanes")
	for _, line := range v.Lines {
		if e.sound("a line", line.Start, line.End) {
			n := lines.add("Line").as("line", "")
			n.addVector("StartPoint", line.Start)
			n.addVector("EndPoint", line.End)
		}
	}
	for _, plane := range v.ClippingPlanes {
		if e.sound("a clipping plane", plane.Location, plane.Direction) {
			n := planes.add("ClippingPlane").as("plane", "")
			n.addVector("Location", plane.Location)
			n.addVector("Direction", plane.Direction)
		}
	}
	bitmaps, guids := e.wrap(root, "Bitmaps"), guidSet{}
	for _, b := range v.Bitmaps {
		if b.Content.IsZero() {
			e.note("a bitmap with no image is left out")
			continue
		}
		if !e.sound("a bitmap", b.Location, b.Normal, b.Up, domain.Vector{X: b.Height}) {
			continue
		}
		format := imageFormat(b.Content, b.Format)
		name := fmt.Sprintf("%s%d-%s.%s", bitmapPrefix, position+1, e.ownGUID(b.GUID, guids, "bitmap", v.GUID, b.Content.Hash), format)
		e.addBlob(folder+"/"+name, b.Content)
		n := bitmaps.add(e.pick("Bitmaps", "Bitmap", "Bitmap")).as("bitmap", "")
		if e.version == V30 {
			n.must("Format", format)
		} else {
			n.must("Bitmap", strings.ToUpper(format))
		}
		n.must("Reference", name)
		n.addVector("Location", b.Location)
		n.addVector("Normal", b.Normal)
		n.addVector("Up", b.Up)
		n.must("Height", formatNumber(b.Height))
	}
}
