package bcfxml

import (
	"bytes"
	"image"
	"image/jpeg"
	"image/png"
	"maps"
	"strings"
	"time"

	"bcfhub/domain"
)

const (
	topicID     = "aaaaaaaa-0000-4000-8000-000000000001"
	otherID     = "aaaaaaaa-0000-4000-8000-000000000002"
	commentID   = "cccccccc-0000-4000-8000-000000000001"
	replyID     = "cccccccc-0000-4000-8000-000000000002"
	viewID      = "eeeeeeee-0000-4000-8000-000000000001"
	referenceID = "dddddddd-0000-4000-8000-000000000001"
	wall        = "0Wall00000000000000000"
	duct        = "1Duct00000000000000000"
	slab        = "2Slab00000000000000000"

	markupName   = topicID + "/markup.bcf"
	viewName     = topicID + "/viewpoint.bcfv"
	snapshotName = topicID + "/snapshot.png"
	declaration  = `<?xml version="1.0" encoding="UTF-8"?>`
)

var samplePNG, sampleJPEG = func() (string, string) {
	var p, j bytes.Buffer
	_ = png.Encode(&p, image.NewGray(image.Rect(0, 0, 8, 6)))
	_ = jpeg.Encode(&j, image.NewGray(image.Rect(0, 0, 8, 6)), nil)
	return p.String(), j.String()
}()

const sampleMarkup = declaration + `
<Markup>
<Header><File IfcProject="3Project00000000000000" isExternal="false"><Filename>Ducts.ifc</Filename><Date>2024-03-01T08:00:00Z</Date><Reference>../Ducts.ifc</Reference></File></Header>
<Topic Guid="` + topicID + `" TopicType="Clash" TopicStatus="Open">
<ReferenceLink>https://example.org/?a=1&amp;b=2</ReferenceLink>
<Title>Lüftung trifft Träger</Title>
<Priority>High</Priority>
<Index>7</Index>
<Labels>Structure</Labels><Labels>Ventilation</Labels>
<CreationDate>2024-03-04T10:15:30Z</CreationDate>
<CreationAuthor>checker@example.org</CreationAuthor>
<DueDate>2024-04-15T00:00:00Z</DueDate>
<AssignedTo>engineer@example.org</AssignedTo>
<Stage>Design</Stage>
<Description>Gap &lt; 50 mm.
Please move it.</Description>
<BimSnippet SnippetType="JSON"><Reference>void.json</Reference><ReferenceSchema>https://example.org/void</ReferenceSchema></BimSnippet>
<DocumentReference Guid="` + referenceID + `"><ReferencedDocument>../Détail 4.pdf</ReferencedDocument><Description>Section</Description></DocumentReference>
<RelatedTopic Guid="` + otherID + `"/>
</Topic>
<Comment Guid="` + commentID + `"><Date>2024-03-05T09:00:00.123456Z</Date><Author>engineer@example.org</Author><Comment>Will do.</Comment><Viewpoint Guid="` + viewID + `"/></Comment>
<Viewpoints Guid="` + viewID + `"><Viewpoint>viewpoint.bcfv</Viewpoint><Snapshot>snapshot.png</Snapshot><Index>2</Index></Viewpoints>
</Markup>
`

const sampleCamera = `<PerspectiveCamera>
<CameraViewPoint><X>1234.5</X><Y>-2.25</Y><Z>3</Z></CameraViewPoint>
<CameraDirection><X>0</X><Y>1</Y><Z>0</Z></CameraDirection>
<CameraUpVector><X>0</X><Y>0</Y><Z>1</Z></CameraUpVector>
<FieldOfView>60</FieldOfView>
</PerspectiveCamera>`

const sampleView = declaration + `
<VisualizationInfo Guid="` + viewID + `">
<Components>
<ViewSetupHints SpacesVisible="true"/>
<Selection><Component IfcGuid="` + duct + `"><OriginatingSystem>Modeller</OriginatingSystem><AuthoringToolId>42</AuthoringToolId></Component></Selection>
<Visibility DefaultVisibility="false"><Exceptions><Component IfcGuid="` + wall + `"/></Exceptions></Visibility>
<Coloring><Color Color="80FF00AA"><Component IfcGuid="` + slab + `"/></Color></Coloring>
</Components>
` + sampleCamera + `
<Lines><Line><StartPoint><X>1</X><Y>2</Y><Z>3</Z></StartPoint><EndPoint><X>4</X><Y>5</Y><Z>6</Z></EndPoint></Line></Lines>
<ClippingPlanes><ClippingPlane><Location><X>0</X><Y>0</Y><Z>2.5</Z></Location><Direction><X>0</X><Y>0</Y><Z>1</Z></Direction></ClippingPlane></ClippingPlanes>
<Bitmap><Bitmap>JPG</Bitmap><Reference>note.jpg</Reference><Location><X>7</X><Y>8</Y><Z>9</Z></Location><Normal><X>1</X><Y>0</Y><Z>0</Z></Normal><Up><X>0</X><Y>0</Y><Z>1</Z></Up><Height>0.5</Height></Bitmap>
</VisualizationInfo>
`

// sample is a clean BCF 2.1 archive that uses nearly all of the format.
func sample() files {
	return files{
		"bcf.version":  `<Version VersionId="2.1"/>`,
		"project.bcfp": `<ProjectExtension><Project ProjectId="P-1"><Name>Depot</Name></Project><ExtensionSchema>lists.xsd</ExtensionSchema></ProjectExtension>`,
		"lists.xsd": `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:redefine><xs:simpleType name="TopicStatus"><xs:restriction>` +
			`<xs:enumeration value="Parked"/><xs:enumeration value="Open"/></xs:restriction></xs:simpleType></xs:redefine></xs:schema>`,
		"Ducts.ifc": "ISO-10303-21;", "Détail 4.pdf": "%PDF-1.4",
		markupName: sampleMarkup, viewName: sampleView, snapshotName: samplePNG,
		topicID + "/void.json": "{}", topicID + "/note.jpg": sampleJPEG,
	}
}

// sampleArchive is what sample means. The derived GUIDs are spelled out: stored topics depend on them.
func sampleArchive(m *memory) *domain.Archive {
	document := domain.Document{GUID: "9baecf9a-d41c-5519-aa09-742905f40ef9", Filename: "Détail 4.pdf", Content: m.blob("%PDF-1.4")}
	return &domain.Archive{
		Version: V21, ProjectID: "P-1", ProjectName: "Depot", Extensions: domain.Extensions{Statuses: []string{"Parked", "Open"}},
		Documents: []domain.Document{document},
		Topics: []*domain.Topic{{
			GUID: topicID, Title: "Lüftung trifft Träger", Description: "Gap < 50 mm.\nPlease move it.", Type: "Clash", Status: "Open",
			Priority: "High", Stage: "Design", AssignedTo: "engineer@example.org", Due: time.Date(2024, 4, 15, 0, 0, 0, 0, time.UTC), Index: new(7),
			Labels: []string{"Structure", "Ventilation"}, ReferenceLinks: []string{"https://example.org/?a=1&b=2"}, Related: []string{otherID},
			Created: time.Date(2024, 3, 4, 10, 15, 30, 0, time.UTC), CreatedBy: "checker@example.org",
			Files: []domain.HeaderFile{{
				IfcProject: "3Project00000000000000", Filename: "Ducts.ifc", Date: time.Date(2024, 3, 1, 8, 0, 0, 0, time.UTC),
				Reference: "Ducts.ifc", Internal: true, Content: m.blob("ISO-10303-21;"),
			}},
			Snippet:      &domain.Snippet{Type: "JSON", Reference: "void.json", Schema: "https://example.org/void", Content: m.blob("{}")},
			DocumentRefs: []domain.DocumentRef{{GUID: referenceID, DocumentGUID: document.GUID, Description: "Section"}},
			Comments: []domain.Comment{{
				GUID: commentID, Date: time.Date(2024, 3, 5, 9, 0, 0, 123456000, time.UTC), Author: "engineer@example.org", Text: "Will do.", ViewpointGUID: viewID,
			}},
			Viewpoints: []domain.Viewpoint{{
				GUID: viewID, Index: new(2), Snapshot: m.blob(samplePNG),
				Camera:         &domain.Camera{Position: domain.Vector{X: 1234.5, Y: -2.25, Z: 3}, Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}, FieldOfView: 60},
				Selection:      []domain.Component{{IfcGUID: duct, OriginatingSystem: "Modeller", AuthoringToolID: "42"}},
				Visibility:     &domain.Visibility{Exceptions: components(wall)},
				Hints:          &domain.ViewSetupHints{Spaces: true},
				Coloring:       []domain.Coloring{{Color: "80FF00AA", Components: components(slab)}},
				Lines:          []domain.Line{{Start: domain.Vector{X: 1, Y: 2, Z: 3}, End: domain.Vector{X: 4, Y: 5, Z: 6}}},
				ClippingPlanes: []domain.ClippingPlane{{Location: domain.Vector{Z: 2.5}, Direction: domain.Vector{Z: 1}}},
				Bitmaps: []domain.Bitmap{{
					GUID: derive("bitmap", viewID, m.blob(sampleJPEG).Hash, ""), Format: "jpg", Content: m.blob(sampleJPEG),
					Location: domain.Vector{X: 7, Y: 8, Z: 9}, Normal: domain.Vector{X: 1}, Up: domain.Vector{Z: 1}, Height: 0.5,
				}},
			}},
		}},
	}
}

func components(ids ...string) []domain.Component {
	var list []domain.Component
	for _, id := range ids {
		list = append(list, domain.Component{IfcGUID: id})
	}
	return list
}

// edit replaces pairs of texts in all XML entries. It panics if one is not there.
func (f files) edit(pairs ...string) files {
	for i := 0; i < len(pairs); i += 2 {
		edited := f.eachXML(func(s string) string { return strings.ReplaceAll(s, pairs[i], pairs[i+1]) })
		if maps.Equal(edited, f) {
			panic("the sample does not hold " + pairs[i])
		}
		f = edited
	}
	return f
}

func (f files) eachXML(change func(string) string) files {
	changed := maps.Clone(f)
	for name, content := range f {
		if strings.HasPrefix(content, "<") {
			changed[name] = change(content)
		}
	}
	return changed
}

func (f files) renamed(rename func(string) string) files {
	moved := files{}
	for name, content := range f {
		moved[rename(name)] = content
	}
	return moved
}

func (f files) with(name, content string) files {
	f = maps.Clone(f)
	f[name] = content
	return f
}

func (f files) without(names ...string) files {
	f = maps.Clone(f)
	for _, name := range names {
		delete(f, name)
	}
	return f
}
