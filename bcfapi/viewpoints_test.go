package bcfapi

import (
	"strings"
	"testing"
)

func TestViewpointRules(t *testing.T) {
	inBothVersions(t, func(h *hub, root string) {
		const camera, point = `"perspective_camera":{camera}`, `{"x":1,"y":0,"z":0}`
		ortho := `"orthogonal_camera":` + strings.Replace(cameraJSON, "field_of_view", "view_to_world_scale", 1)
		list := root + topicPath + "/viewpoints"
		for body, words := range map[string]string{
			`{"perspective_camera":{}}`: "perspective_camera.camera_view_point needs the numbers",
			`{"perspective_camera":` + strings.Replace(cameraJSON, `"y":1`, `"y":0`, 1) + `}`:  "camera_direction is a direction",
			`{"perspective_camera":` + strings.Replace(cameraJSON, `70`, `180`, 1) + `}`:       "field_of_view",
			`{"perspective_camera":` + strings.Replace(cameraJSON, `1.5`, `"NaN"`, 1) + `}`:    "needs the numbers",
			`{"perspective_camera":` + strings.Replace(cameraJSON, `70`, `"70"`, 1) + `}`:      "perspective_camera.field_of_view must be of type number",
			`{"orthogonal_camera":{camera}}`:                                                   "view_to_world_scale",
			`{` + camera + `,"lines":[{"start_point":` + point + `}]}`:                         "lines[0].end_point",
			`{` + camera + `,"components":{"coloring":[{"color":"red"}]}}`:                     "coloring[0].color",
			`{` + camera + `,"bitmaps":[{"bitmap_type":"png","bitmap_data":"{picture}"}]}`:     "bitmaps[0].height",
			`{` + camera + `,"bitmaps":[` + strings.Repeat("{},", maxBitmaps) + `{}]}`:         "at most",
			`{"snapshot":{"snapshot_type":"gif","snapshot_data":"{picture}"}}`:                 "png or jpg",
			`{"snapshot":{"snapshot_type":"png","snapshot_data":"not base64!"}}`:               "base64",
			`{` + camera + `,"components":{"selection":[{"ifc_guid":"a\u0000"}]}}`:             "NUL",
			`{` + camera + `,"clipping_planes":[{"location":` + point + `,"direction":null}]}`: "clipping_planes[0].direction",
		} {
			h.send("POST", list, body).says(400, words)
		}
		for body, words := range map[string]string{
			`{}`:                             "a camera, a snapshot or both",
			`{` + camera + `,` + ortho + `}`: "not both",
			`{` + camera + `,"components":{"selection":[{"originating_system":"x"}]}}`:                                       "needs an ifc_guid",
			`{"snapshot":{"snapshot_type":"png","snapshot_data":"{picture}"},"components":{"selection":[{"ifc_guid":"a"}]}}`: "needs a camera too",
		} {
			if a := h.send("POST", list, body); root == "/bcf/3.0" {
				a.says(400, words)
			} else {
				a.is(201)
			}
		}
		h.send("POST", list, `{"guid":"{viewpoint_guid}",`+camera+`}`).says(409, "already")
		h.send("POST", list, `{"snapshot":{"snapshot_type":"JPEG","snapshot_data":"data:image/png;base64,{picture}"}}`).is(201, `{"snapshot":{"snapshot_type":"png"}}`)

		h.send("POST", list, `{"guid":"{free}","snapshot":{"snapshot_type":"png","snapshot_data":"PGh0bWw+"}}`).is(201)
		if a := h.get(list + "/{free}/snapshot"); string(a.body) != "<html>" || a.header.Get("Content-Type") != "image/png" {
			h.Errorf("got %s as %v", a.body, a.header)
		}

		h.send("PUT", root+commentPath, `{"viewpoint_guid":"{viewpoint_guid}"}`).is(200)
		h.send("DELETE", root+viewpointPath, nil).says(409, seedComment)
		h.send("PUT", root+commentPath, `{"comment":"without"}`).is(200)
		h.send("DELETE", root+viewpointPath, nil).is(200)
	})
}

func TestCamerasInEachVersion(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	const list21 = "/bcf/2.1" + topicPath + "/viewpoints"
	h.send("POST", list21, `{"guid":"{free}","perspective_camera":{camera},"orthogonal_camera":`+strings.Replace(cameraJSON, "field_of_view", "view_to_world_scale", 1)+`}`).is(201)
	h.get(list21+"/{free}").is(200, `{"perspective_camera":{"aspect_ratio":null},"orthogonal_camera":{"view_to_world_scale":70}}`)
	h.get(topicAt+"/viewpoints/{free}").is(200, `{"perspective_camera":{"aspect_ratio":1},"orthogonal_camera":null}`)
	h.send("GET", list21+"/{free}/snapshot", nil).says(404, "no snapshot")
}
