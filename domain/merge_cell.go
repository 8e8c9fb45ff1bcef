package domain

import (
	"slices"
	"time"
)

// cell is the unit of merging: one field of a topic, of a comment or of a viewpoint.
type cell struct {
	part    part
	subject string // GUID of the comment or viewpoint
	field   string
}

type part int

const (
	ofTopic part = iota
	ofComment
	ofViewpoint
)

// member is a field of a comment or a viewpoint.
type member[T any] struct {
	name string
	get  func(*T) string
	copy func(to, from *T)
}

func textMember[T any](name string, at func(*T) *string) member[T] {
	return member[T]{name, func(t *T) string { return *at(t) }, func(to, from *T) { *at(to) = *at(from) }}
}

func jsonMember[T, V any](name string, at func(*T) *V) member[T] {
	return member[T]{name, func(t *T) string { return JSONText(*at(t)) }, func(to, from *T) { *at(to) = *at(from) }}
}

var commentMembers = []member[Comment]{
	{CommentText, func(c *Comment) string { return c.Text }, func(to, from *Comment) {
		to.Text = from.Text
		if from.Modified.After(to.Modified) {
			to.Modified, to.ModifiedBy = from.Modified, from.ModifiedBy
		}
	}},
	textMember("viewpoint_guid", func(c *Comment) *string { return &c.ViewpointGUID }),
	textMember("reply_to_comment_guid", func(c *Comment) *string { return &c.ReplyTo }),
	textMember("status", func(c *Comment) *string { return &c.Status }),
	textMember("verbal_status", func(c *Comment) *string { return &c.VerbalStatus }),
	jsonMember("unknown", func(c *Comment) **Unknown { return &c.Unknown }),
}

var viewpointMembers = []member[Viewpoint]{
	{"camera", func(v *Viewpoint) string { return JSONText(v.Camera) }, func(to, from *Viewpoint) {
		camera := *from.Camera // a sticky cell is never copied empty
		if camera.AspectRatio == 0 && to.Camera != nil {
			camera.AspectRatio = to.Camera.AspectRatio
		}
		to.Camera = &camera
	}},
	{"snapshot", func(v *Viewpoint) string { return v.Snapshot.Hash }, func(to, from *Viewpoint) { to.Snapshot = from.Snapshot }},
	jsonMember("index", func(v *Viewpoint) **int { return &v.Index }),
	jsonMember("second_camera", func(v *Viewpoint) **Camera { return &v.SecondCamera }),
	jsonMember("selection", func(v *Viewpoint) *[]Component { return &v.Selection }),
	jsonMember("visibility", func(v *Viewpoint) **Visibility { return &v.Visibility }),
	jsonMember("hints", func(v *Viewpoint) **ViewSetupHints { return &v.Hints }),
	jsonMember("coloring", func(v *Viewpoint) *[]Coloring { return &v.Coloring }),
	jsonMember("lines", func(v *Viewpoint) *[]Line { return &v.Lines }),
	jsonMember("clipping_planes", func(v *Viewpoint) *[]ClippingPlane { return &v.ClippingPlanes }),
	jsonMember("bitmaps", func(v *Viewpoint) *[]Bitmap { return &v.Bitmaps }),
	jsonMember("listed", func(v *Viewpoint) *[]Component { return &v.Listed }),
	jsonMember("unknown", func(v *Viewpoint) **Unknown { return &v.Unknown }),
}

func memberByName[T any](members []member[T], name string) member[T] {
	return members[slices.IndexFunc(members, func(m member[T]) bool { return m.name == name })]
}

// flatten returns the topic's cells in a fixed order, and their values.
func flatten(t *Topic) ([]cell, map[cell]string) {
	size := len(TopicFields) + len(t.Comments)*len(commentMembers) + len(t.Viewpoints)*len(viewpointMembers)
	cells, values := make([]cell, 0, size), make(map[cell]string, size)
	add := func(c cell, value string) { cells, values[c] = append(cells, c), value }
	for _, f := range TopicFields {
		add(cell{field: f.Name}, f.Get(t))
	}
	for i := range t.Comments {
		for _, m := range commentMembers {
			add(cell{ofComment, t.Comments[i].GUID, m.name}, m.get(&t.Comments[i]))
		}
	}
	for i := range t.Viewpoints {
		for _, m := range viewpointMembers {
			add(cell{ofViewpoint, t.Viewpoints[i].GUID, m.name}, m.get(&t.Viewpoints[i]))
		}
	}
	return cells, values
}

func (c cell) topicField() (Field, bool) {
	if c.part != ofTopic {
		return Field{}, false
	}
	return FieldByName(c.field)
}

// get reads a cell that can be in conflict: a topic's field or a comment's text.
func (c cell) get(t *Topic) string {
	if f, ok := c.topicField(); ok {
		return f.Get(t)
	}
	return t.Comment(c.subject).Text
}

func (c cell) copy(to, from *Topic) {
	switch c.part {
	case ofTopic:
		f, _ := c.topicField()
		_ = f.Set(to, f.Get(from)) // Set takes whatever Get returns
	case ofComment:
		memberByName(commentMembers, c.field).copy(to.Comment(c.subject), from.Comment(c.subject))
	case ofViewpoint:
		memberByName(viewpointMembers, c.field).copy(to.Viewpoint(c.subject), from.Viewpoint(c.subject))
	}
}

// sticky cells are those that tools drop because they do not know them, and that no person
// empties. An empty one says nothing.
func (c cell) sticky() bool {
	switch c.part {
	case ofComment:
		return c.field != CommentText
	case ofViewpoint:
		return !slices.Contains([]string{"selection", "visibility", "coloring", "clipping_planes"}, c.field)
	}
	return c.field == "unknown"
}

// prose cells hold text that two people would not type alike by chance.
func (c cell) prose() bool {
	return c.part == ofTopic && (c.field == "title" || c.field == "description") || c.part == ofComment && c.field == CommentText
}

// bookkeeping cells are those that tools rewrite at each export, unasked.
func (c cell) bookkeeping() bool {
	if c.part == ofTopic {
		return c.field == "index" || c.field == "files" || c.field == "unknown"
	}
	return !c.prose()
}

// worthAsking keeps what tools do to bookkeeping out of a coordinator's way.
func (c cell) worthAsking(reason ConflictReason) bool {
	return !c.bookkeeping() || c.part == ofTopic && c.field != "unknown" && reason == BothChanged
}

// side is one state of the topic, ready to compare with the entering file.
type side struct {
	FileState
	topic  *Topic
	cells  []cell
	values map[cell]string
	merge  *Merge
	// carried holds the values as they would arrive in the entering file. Making it writes and
	// reads a file, so it waits until plain comparison has failed.
	carried map[cell]string
}

func newSide(state FileState, t *Topic, m *Merge) *side {
	s := &side{FileState: state, topic: t, merge: m}
	s.cells, s.values = flatten(t)
	return s
}

func (s *side) asCarried() map[cell]string {
	if s.carried == nil {
		t := s.topic
		if s.Out && s.Version != s.merge.File.Version {
			t = s.merge.Carry(s.Version, t)
		}
		_, s.carried = flatten(s.merge.Carry(s.merge.File.Version, t))
	}
	return s.carried
}

// says tells whether a file that was made from this state, and not edited, could hold the value.
func (s *side) says(c cell, value string) bool {
	own, has := s.values[c]
	if !has || own == value {
		return has
	}
	carried, has := s.asCarried()[c]
	return has && carried == value
}

// date is when the state's topic was last edited, as far as it tells.
func (s *side) date() time.Time {
	if !s.topic.Modified.IsZero() {
		return s.topic.Modified
	}
	return s.lastActivity()
}

// stamp is the date that no descendant's modified date can precede.
func (s *side) stamp() time.Time {
	if !s.topic.Modified.IsZero() {
		return s.topic.Modified
	}
	return s.topic.Created
}

// lastActivity is the latest date in the topic other than its modified date.
func (s *side) lastActivity() time.Time {
	last := s.topic.Created
	for _, c := range s.topic.Comments {
		last = latest(last, latest(c.Date, c.Modified))
	}
	return last
}

// parts lists the state's comments and viewpoints, each by one of its cells.
func (s *side) parts() []cell {
	var parts []cell
	for _, c := range s.cells {
		if c.part == ofComment && c.field == CommentText || c.part == ofViewpoint && c.field == "camera" {
			parts = append(parts, c)
		}
	}
	return parts
}

func (s *side) has(c cell) bool {
	_, has := s.values[c]
	return has
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
