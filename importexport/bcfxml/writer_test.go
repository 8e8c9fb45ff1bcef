package bcfxml

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
)

func TestSecondVersionLayout(t *testing.T) {
	var m memory
	archive := sampleArchive(&m)
	topic := archive.Topics[0]
	topic.Viewpoints[0].Camera.FieldOfView = 90
	topic.Viewpoints = append(topic.Viewpoints, domain.Viewpoint{GUID: otherID, Camera: &standInCamera})
	for _, version := range []string{V20, V21} {
		data, report := m.write(t, version, archive)
		f := unzipped(t, data)
		same(t, "snapshots", []string{f[snapshotName], f[topicID+"/snapshot-"+otherID+".png"]}, []string{samplePNG, blankSnapshot})
		contains(t, f[viewName], "<FieldOfView>90<")
		contains(t, f["project.bcfp"], "<ExtensionSchema>extensions.xsd<")
		contains(t, f["extensions.xsd"], `value="Parked"`, `value="Clash"`, `value="engineer@example.org"`)
		mentions(t, report, "field of view outside 45 to 60")
		mentions(t, report, "a blank one is written")

		z, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		for _, file := range z.File {
			folder := path.Dir(strings.TrimSuffix(file.Name, "/"))
			if _, listed := f[folder+"/"]; !listed && folder != "." {
				t.Errorf("%s has no directory entry", folder)
			}
			if !strings.HasSuffix(file.Name, "/") && file.Method != zip.Deflate {
				t.Errorf("%s is not deflated", file.Name)
			}
		}
		back := m.read(t, data)
		same(t, "documents", back.Documents, archive.Documents)
		same(t, "bitmaps", back.Topics[0].Viewpoints[0].Bitmaps, topic.Viewpoints[0].Bitmaps)
		same(t, "the blank snapshot", back.Topics[0].Viewpoints[1].Snapshot, domain.Blob{})
	}
	same(t, "pixels of the blank snapshot", pixels(firstEntry(t, files{"a": blankSnapshot})), 64*48)
}

func firstEntry(t *testing.T, f files) *entry {
	data := f.zip()
	c, _, err := unzip(bytes.NewReader(data), int64(len(data)), DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	return c.entries[0]
}

func TestThirdVersionGetsWhatItDemands(t *testing.T) {
	var m memory
	archive := &domain.Archive{Topics: []*domain.Topic{{GUID: topicID, Number: 12, Labels: []string{"Fire"}, Viewpoints: []domain.Viewpoint{
		{GUID: viewID, Selection: []domain.Component{{IfcGUID: "4711"}, {IfcGUID: "x", AuthoringToolID: "42"}}},
		{GUID: otherID, Snapshot: m.blob(samplePNG)},
		{GUID: replyID, Camera: &domain.Camera{FieldOfView: 45}},
	}}}}
	data, report := m.write(t, V30, archive)
	back := m.read(t, data)
	same(t, "lists", back.Extensions, domain.Extensions{Types: []string{"Issue"}, Statuses: []string{"Open"}, Labels: []string{"Fire"}})
	same(t, "topic", back.Topics[0], domain.Topic{
		GUID: topicID, ServerAssignedID: "12", Title: "Untitled", Type: "Issue", Status: "Open", CreatedBy: "Unknown", Labels: []string{"Fire"},
		Viewpoints: []domain.Viewpoint{
			{GUID: viewID, Camera: &standInCamera, Visibility: &domain.Visibility{Default: true},
				Selection: []domain.Component{{AuthoringToolID: "4711"}, {OriginatingSystem: "(IfcGuid x)", AuthoringToolID: "42"}}},
			{GUID: otherID, Snapshot: m.blob(samplePNG)},
			{GUID: replyID, Camera: &domain.Camera{FieldOfView: 45, AspectRatio: 1}},
		},
	})
	for _, what := range []string{"a title", "a type", "a status", "an author", "a creation date", "a camera", "an aspect ratio", "moved to AuthoringToolId", "moved to OriginatingSystem"} {
		mentions(t, report, topicID, what)
	}
	archive.Topics[0].ServerAssignedID = "ARC-3"
	same(t, "the topic's own id", Carried(V30, archive.Topics[0]).ServerAssignedID, "ARC-3")
}

// TestCarriesAgreesWithFilesAndReports adds one part at a time to a topic that every version holds whole.
func TestCarriesAgreesWithFilesAndReports(t *testing.T) {
	day := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	var m memory
	parts := map[Part]func(*domain.Topic, *domain.Viewpoint){
		"title":            func(t *domain.Topic, _ *domain.Viewpoint) { t.Title = "Other" },
		Stage:              func(t *domain.Topic, _ *domain.Viewpoint) { t.Stage = "Design" },
		Due:                func(t *domain.Topic, _ *domain.Viewpoint) { t.Due = day },
		"modified":         func(t *domain.Topic, _ *domain.Viewpoint) { t.Modified, t.Comments[0].ModifiedBy = day, "B" },
		ServerAssignedID:   func(t *domain.Topic, _ *domain.Viewpoint) { t.ServerAssignedID = "7" },
		MoreReferenceLinks: func(t *domain.Topic, _ *domain.Viewpoint) { t.ReferenceLinks = []string{"a", "b"} },
		CommentStatus:      func(t *domain.Topic, _ *domain.Viewpoint) { t.Comments[0].VerbalStatus = "Open" },
		CommentReply:       func(t *domain.Topic, _ *domain.Viewpoint) { t.Comments[0].ReplyTo = replyID },
		ViewpointIndex:     func(_ *domain.Topic, v *domain.Viewpoint) { v.Index = new(1) },
		ViewSetupHints:     func(_ *domain.Topic, v *domain.Viewpoint) { v.Hints = &domain.ViewSetupHints{Openings: true} },
		AspectRatio:        func(_ *domain.Topic, v *domain.Viewpoint) { v.Camera.AspectRatio = 1.5 },
		SecondCamera:       func(_ *domain.Topic, v *domain.Viewpoint) { v.SecondCamera = &domain.Camera{Orthogonal: true} },
		ListedComponents:   func(_ *domain.Topic, v *domain.Viewpoint) { v.Listed = components(duct) },
	}
	for _, version := range writableVersions {
		for part, add := range parts {
			topic := Carried(version, &domain.Topic{
				GUID: topicID, Title: "A", Type: "B", Status: "C", Created: day, CreatedBy: "D",
				Comments: []domain.Comment{{GUID: commentID, Date: day, Author: "D", Text: "E"}},
				Viewpoints: []domain.Viewpoint{{
					GUID: viewID, Camera: &domain.Camera{FieldOfView: 50}, Snapshot: m.blob(samplePNG), Visibility: &domain.Visibility{Exceptions: components(wall)},
				}},
			})
			add(topic, &topic.Viewpoints[0])
			data, report := m.write(t, version, &domain.Archive{Topics: []*domain.Topic{topic}})
			kept, carries := asJSON(m.read(t, data).Topics[0]) == asJSON(topic), Carries(version, part)
			if kept != carries || (len(report) == 0) != carries {
				t.Errorf("%s in %s: Carries says %v, kept is %v, and the report is %v", part, version, carries, kept, report)
			}
		}
	}
	for _, part := range []Part{Description, Type, Priority, Stage, AssignedTo, Due, Index, Labels, Related, Snippet, DocumentRefs} {
		if _, ok := domain.FieldByName(string(part)); !ok || Carries(V10, part) {
			t.Errorf("%s must be a topic field that 1.0 lacks", part)
		}
	}
}

func TestReportHasALineForEachCause(t *testing.T) {
	var m memory
	archive := &domain.Archive{}
	for i := range int64(8) {
		archive.Topics = append(archive.Topics, &domain.Topic{GUID: derive(fmt.Sprint(i)), Number: i + 1, Stage: "Design"})
	}
	_, report := m.write(t, V20, archive)
	same(t, "lines", len(report), 2)
	mentions(t, report, "BCF 2.0 has no place for the stage; left out (8 topics: #1, #2, #3, #4, #5 and 3 more)")
}

func TestTheHubsOwnFieldsAreReported(t *testing.T) {
	topic := &domain.Topic{GUID: topicID, Own: domain.Own{Discipline: "MEP", RestrictedTo: []string{"team"}}}
	_, report := new(memory).write(t, V21, &domain.Archive{Topics: []*domain.Topic{topic}})
	mentions(t, report, "no place for discipline")
	mentions(t, report, "whoever gets the file can read the topic")
}

func TestADanglingReferenceNeverLeadsToAnotherEntry(t *testing.T) {
	var m memory
	for _, reference := range []string{"snapshot.png", "../bcf.version", "../Files/" + m.blob("{}").Hash[:16] + "/void.json"} {
		archive := sampleArchive(&m)
		archive.Topics = append(archive.Topics, &domain.Topic{
			GUID: otherID, Viewpoints: []domain.Viewpoint{{GUID: viewID}}, Snippet: &domain.Snippet{Reference: reference},
			Files: []domain.HeaderFile{{Reference: reference, Internal: true}}, DocumentRefs: []domain.DocumentRef{{GUID: referenceID, URL: reference}},
		})
		back := m.read(t, m.roundTrip(t, V21, archive)).Topics[1]
		same(t, "references", []string{back.Snippet.Reference, back.Files[0].Reference, back.DocumentRefs[0].URL}, []string{reference, reference, reference})
	}
}

func TestFileNamesCannotLeaveTheirFolder(t *testing.T) {
	var m memory
	for _, name := range []string{"../../up.pdf", `C:\up.pdf`, "..", "markup.bcf", "BCF.version", "._a", "a\x00b\n", strings.Repeat("é", 300) + ".pdf", ""} {
		archive := &domain.Archive{
			Documents: []domain.Document{{GUID: otherID, Filename: name, Content: m.blob("text")}},
			Topics:    []*domain.Topic{{GUID: topicID, Snippet: &domain.Snippet{Reference: name, Content: m.blob("{}")}}},
		}
		data := m.roundTrip(t, V21, archive)
		for entry := range unzipped(t, data) {
			if !strings.HasSuffix(entry, "/") && (entryName(entry) != entry || len(path.Base(entry)) > 255) {
				t.Errorf("%q gives the entry %q", name, entry)
			}
		}
		same(t, "content of "+name, m.read(t, data).Documents[0].Content, m.blob("text"))
	}
}

func TestWriterErrors(t *testing.T) {
	var m memory
	archive := sampleArchive(&m)
	_, err := Write(io.Discard, V10, archive, m.open)
	refused(t, err, domain.Invalid, "Choose 3.0, 2.1 or 2.0")

	gone := errors.New("gone")
	if _, err = Write(io.Discard, V30, archive, func(domain.Blob) (io.ReadCloser, error) { return nil, gone }); !errors.Is(err, gone) {
		t.Errorf("got %v, want the store's error", err)
	}
	archive.Topics = append(archive.Topics, archive.Topics[0])
	_, err = Write(io.Discard, V30, archive, m.open)
	refused(t, err, domain.Invalid, "Two topics have the GUID")
}

func TestConvertEqualsReadThenWrite(t *testing.T) {
	var m memory
	var out bytes.Buffer
	data := sample().zip()
	_, _, err := Convert(&out, V30, bytes.NewReader(data), int64(len(data)), Limits{})
	if want, _ := m.write(t, V30, sampleArchive(&m)); err != nil || !bytes.Equal(out.Bytes(), want) {
		t.Errorf("the archives differ (%v)", err)
	}
}
