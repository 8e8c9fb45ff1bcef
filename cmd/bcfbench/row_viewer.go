//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"bcfhub/domain"
)

// browserJob is what a script needs to open a page of the hub.
type browserJob struct {
	URL     string   `json:"url"`
	Session string   `json:"session"`
	Runs    int      `json:"runs"`
	Files   []string `json:"files,omitempty"`
}

// load is one opening of models: until the first draw call with all of them, and until its pixels.
type load struct {
	Ready, Frame        millis
	Elements, Triangles int
}

func (c client) inBrowser(script, path string, runs int, files []string) []byte {
	job := filepath.Join(c.hub.data, "job.json")
	check(os.WriteFile(job, must(json.Marshal(browserJob{c.hub.url + c.page(path), c.session, runs, files})), 0o600))
	return c.hub.output("node", filepath.Join(peersDir, script), job)
}

func loadSeries(name string, loads []load) (frame, ready *series) {
	frame, ready = &series{name: name}, &series{name: "  of which before the first draw call"}
	for _, l := range loads {
		frame.add(l.Frame.duration())
		ready.add(l.Ready.duration())
	}
	return frame, ready
}

func benchOpen(b *bench) {
	models := b.schependomlaan()
	if len(models) == 0 {
		return
	}
	h, project := b.emptyHub()
	h.cli(append([]string{"model", "add", "--project", project}, models...)...)
	h.serve()
	got := decode[struct{ Ours, Peer []load }](h.client(project, 0).inBrowser("open.mjs", "/viewer", b.repeats(3), models))
	for i, ours := range got.Ours {
		// Welding corners drops triangles without area, and an element may have no others.
		peer := got.Peer[i]
		if ours.Elements < peer.Elements*99/100 || ours.Elements > peer.Elements || ours.Triangles < peer.Triangles*9/10 {
			check(fmt.Errorf("the hub drew %+v, and web-ifc %+v", ours, peer))
		}
	}
	ours, oursReady := loadSeries(fmt.Sprintf("from stored meshes, %d triangles", got.Ours[0].Triangles), got.Ours)
	peer, peerReady := loadSeries(fmt.Sprintf("web-ifc from the IFC files, %d triangles", got.Peer[0].Triangles), got.Peer)
	show(ours, oursReady, peer, peerReady)
	b.atLeast("times as fast to the first full frame", ratio(peer, ours), 10)
	note("times as fast to the first draw call", ratio(peerReady, oursReady))
}

func benchViewpoint(b *bench) {
	const elements, named = 100_000, 1000
	h, project := b.emptyHub()
	h.cli("model", "add", "--project", project, b.boxes(elements))
	// Each viewpoint selects, colours and hides a thousand elements that no other does.
	topic := &domain.Topic{Title: "Columns", Status: "Open", Files: []domain.HeaderFile{{Filename: filepath.Base(b.boxes(elements))}}}
	for n := range 1 + b.repeats(5) {
		components := func(part int) (list []domain.Component) {
			for i := range named {
				list = append(list, domain.Component{IfcGUID: globalID((i*(elements/named) + 3*n + part) % elements)})
			}
			return list
		}
		v := domain.Viewpoint{
			GUID: newGUID("viewpoint", n), Selection: components(0), Coloring: []domain.Coloring{{Color: "FF0000", Components: components(1)}},
			Visibility: &domain.Visibility{Default: true, Exceptions: components(2)},
			Camera: &domain.Camera{
				Position: domain.Vector{X: 50, Y: -100 - float64(n), Z: 20}, Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}, FieldOfView: 60,
			},
		}
		topic.Viewpoints = append(topic.Viewpoints, v)
	}
	must(h.store.CreateTopic(b.ctx, domain.Operator(), project, topic))
	h.serve()
	got := decode[struct {
		First    load
		Stored   []load
		Switches []struct {
			load
			Uploads, Selected, Coloured int
			FirstSelected               string
		}
	}](h.client(project, 0).inBrowser("viewpoint.mjs", "/topics/1", b.repeats(5), nil))
	var switches []load
	for i, s := range got.Switches {
		expect("visible, selected and coloured", [3]int{s.Elements, s.Selected, s.Coloured}, [3]int{elements - named, named, named})
		expect("the first selected", s.FirstSelected, topic.Viewpoints[i+1].Selection[0].IfcGUID)
		expect("geometry sent to the GPU again", s.Uploads, 0)
		switches = append(switches, s.load)
	}
	first, firstReady := loadSeries("loading from the IFC file", []load{got.First})
	stored, storedReady := loadSeries("loading from the stored mesh", got.Stored)
	apply, applyReady := loadSeries("applying a viewpoint, with no geometry rebuilt", switches)
	show(first, firstReady, stored, storedReady, apply, applyReady)
	b.atMost("to the draw call, % of loading from the IFC file", 100*ratio(applyReady, firstReady), 1)
	b.atMost("to the draw call, % of loading from the stored mesh", 100*ratio(applyReady, storedReady), 1)
	note("with the frame, % of loading from the IFC file", 100*ratio(apply, first))
}
