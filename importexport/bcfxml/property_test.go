package bcfxml

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"bcfhub/domain"
)

// check runs a property on a fixed seed, unless -rapid.seed gives another.
func check(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_ = seed.Value.Set("1")
	}
	_ = flag.Set("rapid.nofailfile", "true")
	rapid.Check(t, property)
}

// maker draws archives. A sound one holds only what 3.0 can carry; otherwise anything goes.
type maker struct {
	*rapid.T
	*memory
	sound bool
	guids int
}

var textPieces = []string{"a", "Open", "é", "漢", "👍", " ", "\n", "\t", "<", "&amp;", `"`, "'", "]]>", "/", "..", ",", "%41"}

func (m *maker) chance() bool { return rapid.Bool().Draw(m.T, "chance") }

func oneOf[T any](m *maker, values ...T) T { return rapid.SampledFrom(values).Draw(m.T, "one") }

func some[T any](m *maker, most int, draw func() T) []T {
	var list []T
	for range rapid.IntRange(0, most).Draw(m.T, "length") {
		list = append(list, draw())
	}
	return list
}

// odd returns value, or in an unsound archive sometimes one of the others.
func odd[T any](m *maker, value T, others ...T) T {
	if m.sound || m.chance() {
		return value
	}
	return oneOf(m, others...)
}

func (m *maker) text() string {
	m.guids++
	s := strings.Join(some(m, 4, func() string {
		return odd(m, oneOf(m, textPieces...), "\r", "\r\n", "\x00", "\v", "\xff", "\uFFFE", "\u00a0", `\`)
	}), "")
	return odd(m, fmt.Sprint("t", s, m.guids), s, "", "", "Unknown", "snapshot.png")
}

func (m *maker) guid() string {
	m.guids++
	return odd(m, derive(fmt.Sprint(m.guids)), viewID, strings.ToUpper(viewID), commentID, "", " ", "no guid")
}

func (m *maker) date() time.Time {
	t := time.UnixMicro(rapid.Int64Range(0, 4e15).Draw(m.T, "date")).UTC()
	return odd(m, t, time.Time{}, t.Add(7).In(time.FixedZone("", 3601)))
}

func (m *maker) number() float64 {
	v := rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(m.T, "number")
	if v == 0 {
		return 0
	}
	return v
}

func (m *maker) vector() domain.Vector {
	return domain.Vector{X: m.number(), Y: m.number(), Z: m.number()}
}

func (m *maker) index() *int { return odd(m, oneOf(m, nil, new(0), new(-3)), new(1<<40)) }

func (m *maker) components() []domain.Component {
	return some(m, 3, func() domain.Component {
		return domain.Component{IfcGUID: odd(m, oneOf(m, wall, duct), "", m.text()), OriginatingSystem: oneOf(m, "", m.text()), AuthoringToolID: oneOf(m, "", m.text())}
	})
}

func (m *maker) camera() *domain.Camera {
	c := &domain.Camera{Orthogonal: m.chance(), Position: m.vector(), Direction: m.vector(), Up: m.vector(), AspectRatio: odd(m, 1.5, 0, -1)}
	if c.Orthogonal {
		c.ViewToWorldScale = m.number()
	} else {
		c.FieldOfView = odd(m, oneOf(m, 45, 90.5), 0, 180)
	}
	return c
}

func (m *maker) viewpoint() domain.Viewpoint {
	return domain.Viewpoint{
		GUID: m.guid(), Index: m.index(), Camera: odd(m, m.camera(), nil), SecondCamera: odd(m, nil, m.camera()),
		Snapshot:  oneOf(m, domain.Blob{}, m.blob(samplePNG), m.blob(sampleJPEG)),
		Selection: m.components(), Listed: odd(m, nil, m.components()),
		Visibility: odd(m, &domain.Visibility{Default: m.chance(), Exceptions: m.components()}, nil),
		Hints:      oneOf(m, nil, &domain.ViewSetupHints{Spaces: m.chance(), SpaceBoundaries: m.chance(), Openings: m.chance()}),
		Coloring: some(m, 3, func() domain.Coloring {
			return domain.Coloring{Color: odd(m, oneOf(m, "AA0000", "FFAA0000", "8000BB00"), "#aa0000", "red"), Components: odd(m, components(slab), m.components())}
		}),
		Lines:          some(m, 2, func() domain.Line { return domain.Line{Start: m.vector(), End: m.vector()} }),
		ClippingPlanes: some(m, 2, func() domain.ClippingPlane { return domain.ClippingPlane{Location: m.vector(), Direction: m.vector()} }),
		Bitmaps: some(m, 2, func() domain.Bitmap {
			return domain.Bitmap{
				GUID: m.guid(), Format: odd(m, "png", "", "jpg"), Content: odd(m, m.blob(samplePNG), domain.Blob{}, m.blob(sampleJPEG)),
				Location: m.vector(), Normal: m.vector(), Up: m.vector(), Height: m.number(),
			}
		}),
	}
}

func (m *maker) attachments(t *domain.Topic, documents []domain.Document) {
	t.Files = some(m, 2, func() domain.HeaderFile {
		f := domain.HeaderFile{IfcProject: odd(m, wall, "", m.text()), Filename: m.text(), Date: m.date(), Reference: m.text(), Internal: m.chance()}
		if m.chance() {
			f.Content, f.Internal, f.Reference = m.blob(m.text()), true, odd(m, "a.ifc", m.text())
		}
		return f
	})
	t.Snippet = oneOf(m, nil,
		&domain.Snippet{Type: m.text(), External: m.chance(), Reference: m.text(), Schema: m.text()},
		&domain.Snippet{Type: m.text(), External: odd(m, false, true), Reference: odd(m, "a.json", m.text()), Schema: m.text(), Content: m.blob(m.text())})
	t.DocumentRefs = some(m, 2, func() domain.DocumentRef {
		ref := domain.DocumentRef{GUID: m.guid(), URL: m.text(), Description: m.text()}
		if len(documents) > 0 && m.chance() {
			ref.DocumentGUID, ref.URL = odd(m, oneOf(m, documents...).GUID, m.guid()), odd(m, "", ref.URL)
		}
		return ref
	})
}

func (m *maker) topic(documents []domain.Document) *domain.Topic {
	m.guids++
	t := &domain.Topic{
		GUID: odd(m, derive(fmt.Sprint(m.guids)), fmt.Sprint("Issue ", m.guids)), Number: odd[int64](m, 0, 5), ServerAssignedID: m.text(),
		Title: m.text(), Description: m.text(), Type: m.text(), Status: m.text(), Priority: m.text(), Stage: m.text(), AssignedTo: m.text(),
		Due: m.date(), Index: m.index(), Labels: some(m, 3, m.text), ReferenceLinks: some(m, 2, m.text), Related: some(m, 2, m.guid),
		Created: m.date(), CreatedBy: m.text(), Modified: m.date(), ModifiedBy: m.text(), Viewpoints: some(m, 2, m.viewpoint),
	}
	m.attachments(t, documents)
	t.Comments = some(m, 3, func() domain.Comment {
		c := domain.Comment{
			GUID: m.guid(), Date: m.date(), Author: m.text(), Text: oneOf(m, "", m.text()), Modified: m.date(), ModifiedBy: m.text(),
			ReplyTo: odd(m, "", m.guid()), Status: odd(m, "", "Error", m.text()), VerbalStatus: odd(m, "", "Open", m.text()),
		}
		if len(t.Viewpoints) > 0 && m.chance() {
			c.ViewpointGUID = odd(m, oneOf(m, t.Viewpoints...).GUID, m.guid())
		}
		return c
	})
	return t
}

func (m *maker) archive() *domain.Archive {
	a := &domain.Archive{Version: V30, ProjectID: m.text(), ProjectName: m.text()}
	a.Documents = some(m, 2, func() domain.Document {
		return domain.Document{GUID: m.guid(), Filename: m.text(), Description: m.text(), Content: m.blob(m.text())}
	})
	a.Topics = some(m, 2, func() *domain.Topic { return m.topic(a.Documents) })
	for _, list := range valueLists {
		*list.of(&a.Extensions) = some(m, 2, m.text)
	}
	return a
}

func TestASoundArchiveComesBackFromTheThirdVersionUnchanged(t *testing.T) {
	check(t, func(t *rapid.T) {
		m := &maker{T: t, memory: new(memory), sound: true}
		archive := m.archive()
		for _, topic := range archive.Topics {
			archive.Extensions.Adopt(topic.UsedValues())
		}
		data, report := m.write(t, V30, archive)
		back := m.read(t, data)
		back.Warnings = nil // of references that the archive does not hold
		same(t, "archive", back, archive)
		same(t, "report", report, nil)
	})
}

func TestAnyArchiveIsValidStableAndAsCarriedSays(t *testing.T) {
	exports := map[string]map[string][]byte{V20: {}, V21: {}, V30: {}}
	check(t, func(t *rapid.T) {
		m := &maker{T: t, memory: new(memory)}
		archive := m.archive()
		for _, version := range writableVersions {
			exports[version][fmt.Sprint(len(exports[version])%200)] = m.roundTrip(t, version, archive)
		}
	})
	for _, version := range writableVersions {
		t.Run(version, func(t *testing.T) { validate(t, version, exports[version]) })
	}
}

func TestNumbersAndDatesThatXMLCannotHoldAreReported(t *testing.T) {
	var m memory
	archive := sampleArchive(&m)
	topic := archive.Topics[0]
	topic.Due, topic.Viewpoints[0].Camera.Up.X, topic.Viewpoints[0].Lines[0].End.Z = time.Date(12000, 1, 1, 0, 0, 0, 0, time.UTC), math.NaN(), math.Inf(1)
	data, report := m.write(t, V21, archive)
	back := m.read(t, data)
	same(t, "what is left", []any{back.Warnings, back.Topics[0].Due, back.Topics[0].Viewpoints[0].Camera, back.Topics[0].Viewpoints[0].Lines}, []any{nil, time.Time{}, nil, nil})
	for _, what := range []string{"a date outside", "a camera with", "a line with"} {
		mentions(t, report, what)
	}
}
