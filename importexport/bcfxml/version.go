package bcfxml

// The versions of BCF-XML, as Archive.Version and NewWriter name them. They sort as strings.
const (
	V10 = "1.0"
	V20 = "2.0"
	V21 = "2.1"
	V30 = "3.0"
)

// Part is a piece of a topic that some version has no place for. A field of the topic itself is
// named as in domain.TopicFields.
type Part string

// The parts that Carries knows.
const (
	Description         Part = "description"
	Type                Part = "topic_type"
	Priority            Part = "priority"
	Stage               Part = "stage"
	AssignedTo          Part = "assigned_to"
	Due                 Part = "due_date"
	Index               Part = "index"
	Labels              Part = "labels"
	Related             Part = "related_topics"
	Snippet             Part = "bim_snippet"
	DocumentRefs        Part = "document_references"
	ServerAssignedID    Part = "server_assigned_id"
	MoreReferenceLinks  Part = "more_reference_links" // all but the first
	CommentStatus       Part = "comment_status"       // Status and VerbalStatus
	CommentReply        Part = "comment_reply"
	ViewpointIndex      Part = "viewpoint_index"
	ViewSetupHints      Part = "view_setup_hints"
	AspectRatio         Part = "aspect_ratio"
	SecondCamera        Part = "second_camera"
	ListedComponents    Part = "listed_components"
	DocumentDescription Part = "document_description"
)

// spans holds the first and the last version that have a place for each part.
var spans = map[Part][2]string{
	Description: {V20, V30}, Type: {V20, V30}, Priority: {V20, V30}, AssignedTo: {V20, V30},
	Index: {V20, V30}, Labels: {V20, V30}, Related: {V20, V30}, Snippet: {V20, V30},
	DocumentRefs: {V20, V30},

	Stage: {V21, V30}, Due: {V21, V30}, MoreReferenceLinks: {V21, V30},
	ViewpointIndex: {V21, V30}, ViewSetupHints: {V21, V30},

	ServerAssignedID: {V30, V30}, AspectRatio: {V30, V30}, DocumentDescription: {V30, V30},

	CommentStatus: {V10, V20}, ListedComponents: {V10, V20}, CommentReply: {V20, V20}, SecondCamera: {V10, V21},
}

// Carries tells whether files of a version have a place for a part. Where they have none, the
// part's absence from a file says nothing. Any name that is not a Part constant, such as "title",
// is carried by every version.
func Carries(version string, part Part) bool {
	span, limited := spans[part]
	return !limited || span[0] <= version && version <= span[1]
}

func writable(version string) bool { return version == V20 || version == V21 || version == V30 }
