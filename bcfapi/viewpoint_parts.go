package bcfapi

import (
	"strings"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	part := func(path, id, summary string, reply any, view func(*request, *domain.Viewpoint) (any, error)) route {
		return route{method: "GET", path: viewpointPath + path, id: id, tag: "Viewpoints", summary: summary, reply: reply, handle: onViewpoint(view)}
	}
	registerBCF(func(*version) []route {
		return []route{
			part("/snapshot", "getSnapshot", "Download a viewpoint's snapshot", binary{}, getSnapshot),
			part("/bitmaps/{bitmap_guid}", "getBitmap", "Download one of a viewpoint's bitmaps", binary{}, getBitmap),
			part("/selection", "getSelection", "Get the selected components", selectionReply{}, getSelection),
			part("/coloring", "getColoring", "Get the coloured components", coloringReply{}, getColoring),
			part("/visibility", "getVisibility", "Get what is shown and hidden", visibilityReply{}, getVisibility),
		}
	})
}

// sendPicture sends even bytes that are no picture as the type that the viewpoint announces.
func (r *request) sendPicture(name string, content domain.Blob, claimed string) error {
	format := imageType(content, claimed)
	if !strings.HasPrefix(content.MediaType, "image/") {
		content.MediaType = map[string]string{"png": "image/png", "jpg": "image/jpeg"}[format]
	}
	return transport.SendBlob(r.c, r.store.Blobs(), content, name+"."+format)
}

func getSnapshot(r *request, v *domain.Viewpoint) (any, error) {
	if v.Snapshot.IsZero() {
		return nil, domain.Errorf(domain.NotFound, "This viewpoint has no snapshot.")
	}
	return nil, r.sendPicture("snapshot", v.Snapshot, "")
}

func getBitmap(r *request, v *domain.Viewpoint) (any, error) {
	for _, b := range v.Bitmaps {
		if b.GUID == domain.CanonicalGUID(r.param("bitmap_guid")) && !b.Content.IsZero() {
			return nil, r.sendPicture("bitmap", b.Content, b.Format)
		}
	}
	return nil, domain.Errorf(domain.NotFound, "This viewpoint has no picture for a bitmap %.60q.", r.param("bitmap_guid"))
}

func getSelection(_ *request, v *domain.Viewpoint) (any, error) {
	return selectionReply{newComponents(v).Selection}, nil
}

func getColoring(_ *request, v *domain.Viewpoint) (any, error) {
	return coloringReply{newComponents(v).Coloring}, nil
}

func getVisibility(_ *request, v *domain.Viewpoint) (any, error) {
	return visibilityReply{*newComponents(v).Visibility}, nil
}
