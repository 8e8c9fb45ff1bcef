//go:build linux

package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const (
	topicsPerImport  = 25
	elementsPerModel = 400
)

// noise is the same for the same name, so that what was sent need not be kept.
func noise(name string, size int) []byte {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8(sha256.Sum256([]byte(name))).Read(content)
	return content
}

func noisyPicture(name string) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, &image.Gray{Pix: noise(name, 32*32), Stride: 32, Rect: image.Rect(0, 0, 32, 32)})
	return file.Bytes()
}

// clashFile has a topic for each GUID, with a comment and a viewpoint that share it, and a snapshot of its own.
func clashFile(guids []string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	add := func(name string, content []byte) {
		entry, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = entry.Write(content)
	}
	add("bcf.version", []byte(`<Version VersionId="2.1"/>`))
	for _, guid := range guids {
		add(guid+"/markup.bcf", fmt.Appendf(nil, `<Markup>
			<Topic Guid="%[1]s"><Title>%[1]s</Title><CreationDate>%[2]s</CreationDate><CreationAuthor>checker@example.org</CreationAuthor></Topic>
			<Comment Guid="%[1]s"><Date>%[2]s</Date><Author>checker@example.org</Author><Comment>%[1]s</Comment></Comment>
			<Viewpoints Guid="%[1]s"><Viewpoint>view.bcfv</Viewpoint><Snapshot>view.png</Snapshot></Viewpoints></Markup>`, guid, "2024-03-01T08:00:00Z"))
		add(guid+"/view.bcfv", fmt.Appendf(nil, `<VisualizationInfo Guid="%s"/>`, guid))
		add(guid+"/view.png", noisyPicture(guid))
	}
	_ = archive.Close()
	return file.Bytes()
}

func wallModel(name string) []byte {
	text := []byte("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n")
	for i := 1; i <= elementsPerModel; i++ {
		text = fmt.Appendf(text, "#%d=IFCWALL('0%s%013d',$,'%s',$,$,$,$,$,$);\n", i, name[:8], i, name)
	}
	return append(text, "ENDSEC;\nEND-ISO-10303-21;\n"...)
}

func newGUIDs(n int) []string {
	guids := make([]string, n)
	for i := range guids {
		guids[i] = domain.NewGUID()
	}
	return guids
}

func snapshotBody(guid string) jsonMap {
	return jsonMap{"guid": guid, "snapshot": jsonMap{"snapshot_type": "png", "snapshot_data": noisyPicture(guid)}}
}

// presence is how much of a write the hub has.
type presence string

const (
	absent  presence = "absent"
	whole   presence = "whole"
	partial presence = "there in part"
)

func presenceOf(there, complete bool) presence {
	return map[[2]bool]presence{{false, false}: absent, {true, false}: partial, {true, true}: whole}[[2]bool{there, there && complete}]
}

type attempt struct {
	kind, name   string
	acknowledged bool
	look         func() presence
}

// writeLoad writes in every way at once, and keeps a ledger of what it tried and what was acknowledged.
type writeLoad struct {
	*apiTool
	stopping atomic.Bool
	writers  sync.WaitGroup

	mu       sync.Mutex
	ledger   []attempt
	done     map[string]int
	refusals int

	// What the hub has in the end.
	topics map[string]feedTopic
	models map[string]int
}

var writeKinds = []string{"topic", "comment", "viewpoint", "document", "import", "model"}

func startLoad(tool *apiTool) *writeLoad {
	l := &writeLoad{apiTool: tool, done: map[string]int{}}
	for _, write := range []func(){l.writeTopic, l.writeTopic, l.upload, l.importFile, l.addModel} {
		l.writers.Go(func() {
			for ; !l.stopping.Load(); time.Sleep(rand.N(60 * time.Millisecond)) {
				write()
			}
		})
	}
	l.Cleanup(l.stop)
	return l
}

func (l *writeLoad) stop() {
	l.stopping.Store(true)
	l.writers.Wait()
}

// post allows a write three ends: done, put off with 503, or no answer.
func (l *writeLoad) post(kind, name, path string, body any, look func() presence) bool {
	got := l.send("POST", path, body)
	if got.err == nil && got.status != 201 && !got.says(503, "") {
		l.Errorf("a %s was answered with %v", kind, got)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ledger = append(l.ledger, attempt{kind, name, got.status == 201, look})
	switch got.status {
	case 201:
		l.done[kind]++
	case 503:
		l.refusals++
	}
	return got.status == 201
}

func (l *writeLoad) hasComment(guid string) bool {
	comments := l.topics[guid].Comments
	return len(comments) == 1 && comments[0].Comment == guid
}

func (l *writeLoad) hasSnapshot(guid string) bool {
	return len(l.topics[guid].Viewpoints) == 1 &&
		bytes.Equal(l.send("GET", l.bcf("/topics/"+guid+"/viewpoints/"+guid+"/snapshot"), nil).body, noisyPicture(guid))
}

func (l *writeLoad) writeTopic() {
	guid := domain.NewGUID()
	_ = l.post("topic", guid, l.bcf("/topics"), jsonMap{"guid": guid, "title": guid}, func() presence {
		return presenceOf(l.topics[guid].GUID != "", l.topics[guid].Title == guid)
	}) && l.post("comment", guid, l.bcf("/topics/"+guid+"/comments"), jsonMap{"comment": guid}, func() presence {
		return presenceOf(len(l.topics[guid].Comments) > 0, l.hasComment(guid))
	}) && l.post("viewpoint", guid, l.bcf("/topics/"+guid+"/viewpoints"), snapshotBody(guid), func() presence {
		return presenceOf(len(l.topics[guid].Viewpoints) > 0, l.hasSnapshot(guid))
	})
}

func (l *writeLoad) upload() {
	guid, size := domain.NewGUID(), 1+rand.N(1500<<10)
	l.post("document", guid, l.bcf("/documents?guid="+guid), noise(guid, size), func() presence {
		got := l.send("GET", l.bcf("/documents/"+guid), nil)
		listed := !got.says(404, "has no document")
		return presenceOf(listed, listed && bytes.Equal(got.body, noise(guid, size)))
	})
}

func (l *writeLoad) importFile() {
	guids := newGUIDs(topicsPerImport)
	l.post("import", guids[0], l.own("/imports"), clashFile(guids), func() presence {
		return presenceOf(slices.ContainsFunc(guids, func(guid string) bool { return l.topics[guid].GUID != "" }),
			!slices.ContainsFunc(guids, func(guid string) bool { return !l.hasComment(guid) || !l.hasSnapshot(guid) }))
	})
}

func (l *writeLoad) addModel() {
	name := domain.NewGUID() + ".ifc"
	l.post("model", name, l.own("/models?filename="+name), wallModel(name), func() presence {
		elements, there := l.models[name]
		return presenceOf(there, elements == elementsPerModel)
	})
}

// awaitProgress returns once a further write of every kind has been acknowledged.
func (l *writeLoad) awaitProgress() {
	l.Helper()
	counts := func() (counts []int) {
		l.mu.Lock()
		defer l.mu.Unlock()
		for _, kind := range writeKinds {
			counts = append(counts, l.done[kind])
		}
		return counts
	}
	for i, before := range counts() {
		l.nodes[0].await("a further "+writeKinds[i]+" to be acknowledged", func() bool { return counts()[i] > before })
	}
}

// check ends the load. It wants every acknowledged write whole, and every other whole or absent.
func (l *writeLoad) check(sql *bun.DB) {
	l.stop()
	l.topics, l.models = l.allTopics(), map[string]int{}
	var models []struct {
		Name     string
		Elements int
	}
	if err := sql.NewRaw("SELECT m.name, (SELECT count(*) FROM elements WHERE revision_id = m.latest) AS elements FROM models AS m").Scan(l.Context(), &models); err != nil {
		l.Fatal(err)
	}
	for _, m := range models {
		l.models[m.Name] = m.Elements
	}
	unheard := 0
	for _, a := range l.ledger {
		switch found := a.look(); {
		case found == partial || a.acknowledged && found != whole:
			l.Errorf("the %s %s is %s; acknowledged: %v", a.kind, a.name, found, a.acknowledged)
		case found == whole && !a.acknowledged:
			unheard++
		}
	}
	l.wantSoundLog(sql)
	l.Logf("acknowledged: %v; %d put off with 503; %d stored whole without an acknowledgement; %d topics", l.done, l.refusals, unheard, len(l.topics))
}

// wantSoundLog wants the numbers of topics and events without gaps, and each topic created once.
func (t *apiTool) wantSoundLog(sql *bun.DB) {
	t.Helper()
	var lastTopic, topics, creations, lastEvent, events int
	if err := sql.QueryRow(`
		SELECT last_topic, (SELECT count(*) FROM topics WHERE project_id = p.id), (SELECT count(*) FROM events WHERE project_id = p.id AND kind = ?),
			last_event, (SELECT count(*) FROM events WHERE project_id = p.id)
		FROM projects AS p WHERE id = ?`, domain.TopicCreated, t.project).Scan(&lastTopic, &topics, &creations, &lastEvent, &events); err != nil {
		t.Fatal(err)
	}
	if topics != lastTopic || creations != topics || events != lastEvent {
		t.Errorf("%d topics, numbered up to %d, were created %d times; %d events are numbered up to %d", topics, lastTopic, creations, events, lastEvent)
	}
}
