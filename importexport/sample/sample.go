// Package sample makes up a project to try the hub with: a small office as three IFC4 models, and
// topics about it. The snapshots are drawn from the same geometry and viewpoints.
package sample

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"image/jpeg"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"bcfhub/domain"
)

const projectName = "Meadow Studio"

// Project is the sample.
type Project struct {
	Name   string
	Models []Model
	// Topics are in the order in which they were raised.
	Topics []*domain.Topic
	// Clearances are the topics of a check that is run twice.
	Clearances []*domain.Topic
	// Snapshots holds the viewpoints' pictures by their hash.
	Snapshots map[string][]byte
}

// Model is an IFC file.
type Model struct {
	Name, Discipline string
	Text             []byte
}

// New returns the sample, with dates in the weeks around now.
func New(now time.Time) (*Project, error) {
	b, today := newBuilding(), now.UTC().Truncate(24*time.Hour)
	p := &Project{Name: projectName + " (sample)", Topics: b.topics(today), Clearances: b.clearanceTopics(today), Snapshots: map[string][]byte{}}
	var files []domain.HeaderFile
	for _, discipline := range []string{architecture, structure, services} {
		name, date := projectName+" "+discipline+".ifc", today.AddDate(0, 0, -28).Add(9*time.Hour)
		p.Models = append(p.Models, Model{name, discipline, b.ifcFile(discipline, name, date)})
		files = append(files, domain.HeaderFile{IfcProject: globalID("project"), Filename: name, Date: date})
	}
	pictures, err := snapshots()
	if err != nil {
		return nil, err
	}
	for _, t := range slices.Concat(p.Topics, p.Clearances) {
		t.Files = slices.Clone(files)
		for i, v := range t.Viewpoints {
			picture := pictures[v.GUID]
			blob := domain.Blob{Hash: fmt.Sprintf("%x", sha256.Sum256(picture)), Size: int64(len(picture)), MediaType: "image/jpeg"}
			t.Viewpoints[i].Snapshot, p.Snapshots[blob.Hash] = blob, picture
		}
	}
	return p, nil
}

func (b *building) topics(today time.Time) []*domain.Topic {
	stories := slices.Concat(reviews, clashes)
	slices.SortStableFunc(stories, func(a, b story) int { return cmp.Compare(b.age, a.age) })
	topics := make([]*domain.Topic, len(stories))
	for i, s := range stories {
		// Topics are raised in the morning, and all replies fall before today.
		topics[i] = b.topic(s, today.AddDate(0, 0, -s.age).Add(8*time.Hour+time.Duration(i*7)*time.Minute))
		if s.due != 0 {
			topics[i].Due = today.AddDate(0, 0, s.due)
		}
	}
	return topics
}

func (b *building) topic(s story, created time.Time) *domain.Topic {
	count := 0
	nextGUID := func() string {
		count++
		return uuid.NewSHA1(uuid.NameSpaceURL, fmt.Appendf(nil, "https://example.org/sample/%s/%d", strings.ToLower(s.title), count)).String()
	}
	t := &domain.Topic{
		GUID: nextGUID(), Title: s.title, Description: s.description, Type: s.kind, Status: s.status, Priority: s.priority,
		AssignedTo: s.assignee, Labels: slices.Clone(s.labels), Stage: "Design", Created: created, CreatedBy: s.author,
	}
	t.Discipline = map[string]string{
		architect: architecture, engineer: structure, mechanical: services, electrical: "Electrical",
	}[s.assignee]
	addView := func(v view) string {
		point := b.viewpoint(v)
		point.GUID = nextGUID()
		t.Viewpoints = append(t.Viewpoints, point)
		return point.GUID
	}
	if s.clash[0] != "" {
		s.view.red, s.view.amber = append(names(s.clash[0]), s.view.red...), names(s.clash[1])
	}
	addView(s.view)
	pause := 107 * time.Minute
	if s.age > len(s.replies) {
		pause += 24 * time.Hour
	}
	for i, r := range s.replies {
		c := domain.Comment{GUID: nextGUID(), Author: r.author, Text: r.text, Date: created.Add(time.Duration(i+1) * pause)}
		if r.view != nil {
			c.ViewpointGUID = addView(*r.view)
		}
		t.Comments, t.Modified, t.ModifiedBy = append(t.Comments, c), c.Date, c.Author
	}
	return t
}

// snapshots, by viewpoint GUID, are the same on any day, so a process draws them once.
var snapshots = sync.OnceValues(func() (map[string][]byte, error) {
	b := newBuilding()
	var views []domain.Viewpoint
	for _, t := range slices.Concat(b.topics(time.Time{}), b.clearanceTopics(time.Time{})) {
		views = append(views, t.Viewpoints...)
	}
	pictures, failures := make([]bytes.Buffer, len(views)), make([]error, len(views))
	var painters sync.WaitGroup
	count := min(runtime.GOMAXPROCS(0), 4) // each holds 70 MB of buffers
	for first := range count {
		painters.Go(func() {
			var p painter
			for i := first; i < len(views); i += count {
				failures[i] = jpeg.Encode(&pictures[i], p.paint(b, &views[i]), &jpeg.Options{Quality: 92})
			}
		})
	}
	painters.Wait()
	byGUID := map[string][]byte{}
	for i, v := range views {
		byGUID[v.GUID] = pictures[i].Bytes()
	}
	return byGUID, errors.Join(failures...)
})
