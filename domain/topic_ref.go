package domain

import "strconv"

// TopicRef names a topic within its project: tools use the GUID and people the number.
type TopicRef struct {
	guid   string
	number int64
}

// ByGUID names a topic by its GUID, in any letter case.
func ByGUID(guid string) TopicRef { return TopicRef{guid: CanonicalGUID(guid)} }

// ByNumber names a topic by its number.
func ByNumber(number int64) TopicRef { return TopicRef{number: number} }

// Parts returns the GUID or the number, and the other as zero.
func (r TopicRef) Parts() (guid string, number int64) { return r.guid, r.number }

// Names tells whether t is the very topic, and not one that it was merged into.
func (r TopicRef) Names(t *Topic) bool {
	return r.guid == t.GUID || r.guid == "" && r.number == t.Number
}

// Filter matches the topic.
func (r TopicRef) Filter() Expr {
	if r.guid != "" {
		return Compare("guid", OpEq, r.guid)
	}
	return Compare("number", OpEq, r.number)
}

func (r TopicRef) String() string {
	if r.guid != "" {
		return r.guid
	}
	return "#" + strconv.FormatInt(r.number, 10)
}
