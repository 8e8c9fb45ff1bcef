package bcfapi

import (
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

func getSnapshot(r *request, v *domain.Viewpoint) (any, error) {
	if v.Snapshot.IsZero() {
		return nil, domain.Errorf(domain.NotFound, "This viewpoint has no snapshot.")
	}
	return nil, transport.SendBlob(r.c, r.store.Blobs(), v.Snapshot, "snapshot."+imageType(v.Snapshot, ""))
}

func getBitmap(r *request, v *domain.Viewpoint) (any, error) {
	for _, b := range v.Bitmaps {
		if b.GUID == domain.CanonicalGUID(r.param("bitmap_guid")) && !b.Content.IsZero() {
			return nil, transport.SendBlob(r.c, r.store.Blobs(), b.Content, "bitmap."+imageType(b.Content, b.Format))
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
