package domain

import (
	"fmt"
	"testing"
	"time"
)

func TestTimelineShowsOneChangeForAMove(t *testing.T) {
	moves := [][]Change{
		{{"topic_status", "Open", "Active"}, {"state", "", "Waiting"}},
		{{"state", "Waiting", ""}},
		{{"topic_status", "Active", "Closed"}},
	}
	var events []Event
	for _, changes := range moves {
		events = append(events, Event{Kind: TopicUpdated, Changes: changes})
	}
	shown := ""
	for _, m := range Timeline(&Topic{Status: "Closed"}, events) {
		shown += fmt.Sprint(m.Event.Changes)
	}
	if want := "[{state Open Waiting}][{state Waiting Active}][{state Active Closed}]"; shown != want {
		t.Errorf("got %s, want %s", shown, want)
	}
}

func TestTimelineShowsEachCommentOnce(t *testing.T) {
	topic := &Topic{}
	for i, pair := range [][2]string{{"a", ""}, {"b", "c"}, {"c", "b"}, {"d", "a"}, {"e", "d"}, {"f", "gone"}, {"g", "g"}} {
		topic.Comments = append(topic.Comments, Comment{GUID: pair[0], ReplyTo: pair[1], Date: time.Unix(int64(i), 0)})
	}
	shown := ""
	for _, m := range Timeline(topic, nil) {
		shown += " " + m.Comment.GUID
		for _, reply := range m.Replies {
			shown += reply.Comment.GUID
		}
	}
	if want := " ade bc f g"; shown != want {
		t.Errorf("got %q, want %q", shown, want)
	}
}
