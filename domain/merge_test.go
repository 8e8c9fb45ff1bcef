package domain_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
)

func TestMergeCases(t *testing.T) {
	const architect, engineer = "architect@example.org", "engineer@example.org"
	status := func(s string) change { return set("topic_status", s) }
	title := func(s string) change { return set("title", s) }
	text := func(s string) change { return func(t *domain.Topic) { t.Comments[0].Text = s } }
	uncomment := func(t *domain.Topic) { t.Comments = nil }
	exported := func(w *world, changes ...change) sheet {
		w.create()
		w.edit(changes...)
		return w.export("3.0")
	}
	imported := func(w *world, s sheet) sheet {
		w.merge(s)
		return s
	}
	for _, c := range []struct {
		name string
		// story returns the file that is merged last.
		story func(*world) sheet
		// want lists field=value, and conflicts lists field:reason:the side that stands.
		want, conflicts string
	}{
		{"reply to the earlier of two exports", func(w *world) sheet {
			first := exported(w)
			w.edit(status("Closed"))
			w.export("3.0")
			return w.revise(first, architect, title("New"))
		}, "title=New,topic_status=Closed", "topic_status:base_unclear:hub"},
		{"a comment tells which export was answered", func(w *world) sheet {
			first := exported(w)
			w.edit(status("Closed"), w.comment("done"))
			w.export("3.0")
			return w.revise(first, architect, title("New"))
		}, "title=New,topic_status=Closed", ""},
		{"an export after the file's date is not its base", func(w *world) sheet {
			reply := w.revise(exported(w), architect, title("New"))
			w.now = w.now.Add(-30 * time.Second)
			w.hub = w.hub.Clone()
			w.hub.Status = "Closed"
			w.tick()
			w.export("3.0")
			return reply
		}, "title=New,topic_status=Closed", ""},
		{"reopened in the later export", func(w *world) sheet {
			exported(w)
			w.edit(status("Closed"))
			return w.revise(w.export("3.0"), architect, status("Open"))
		}, "topic_status=Open", "topic_status:base_unclear:file"},
		{"reopened in an export of what came by file", func(w *world) sheet {
			w.merge(w.draft())
			w.edit(status("Closed"))
			return w.revise(w.export("3.0"), architect, status("Open"), w.comment("not fixed"))
		}, "topic_status=Open", ""},
		{"title put back", func(w *world) sheet {
			exported(w, title("First"))
			w.edit(title("Second"))
			return w.revise(w.export("3.0"), architect, title("First"))
		}, "title=First", "title:base_unclear:file"},
		{"two partners change different fields", func(w *world) sheet {
			out := exported(w)
			w.merge(w.revise(out, architect, title("New")))
			return w.revise(out, engineer, status("Closed"))
		}, "title=New,topic_status=Closed", ""},
		{"two partners change one field", func(w *world) sheet {
			out := exported(w)
			w.merge(w.revise(out, architect, title("One")))
			return w.revise(out, engineer, title("Two"))
		}, "title=Two", "title:base_unclear:file"},
		{"one author's files follow each other", func(w *world) sheet {
			second := imported(w, w.revise(imported(w, w.draft()), architect, title("Two")))
			return w.revise(second, architect, title("Three"))
		}, "title=Three", ""},
		{"no base, older file", func(w *world) sheet {
			first := w.draft()
			w.merge(w.revise(first, architect, status("Closed")))
			return first
		}, "topic_status=Closed", "topic_status:base_unclear:hub"},
		{"no base, newer file", func(w *world) sheet {
			w.create()
			return w.revise(sheet{Topic: w.hub, version: "3.0"}, architect, status("Closed"))
		}, "topic_status=Closed", "topic_status:base_unclear:file"},
		{"an unseen older file does not descend from a later export", func(w *world) sheet {
			first := w.draft()
			w.merge(w.revise(first, architect, status("Closed")))
			w.export("3.0")
			return first
		}, "topic_status=Closed", "topic_status:base_unclear:hub"},
		{"the hub chose the old value again", func(w *world) sheet {
			reply := w.revise(exported(w), architect, status("Resolved"))
			w.edit(status("Closed"))
			w.edit(status("Open"))
			return reply
		}, "topic_status=Open", "topic_status:both_changed:hub"},
		{"a tool that writes no dates", func(w *world) sheet {
			out := exported(w, title("First"))
			w.edit(status("Closed"))
			return out.with(undated, title("New"))
		}, "title=New,topic_status=Closed", ""},
		{"only arrival orders two undated files", func(w *world) sheet {
			return imported(w, w.draft()).with(title("New"))
		}, "title=New", "title:base_unclear:file"},
		{"a comment orders two undated files", func(w *world) sheet {
			first := w.draft()
			w.merge(first.with(title("New"), w.comment("renamed")))
			return first
		}, "title=New", "title:base_unclear:hub"},
		{"a tool whose clock lags", func(w *world) sheet {
			reply := w.revise(exported(w, title("First")), architect, title("New"))
			reply.Modified = reply.Modified.Add(-5 * time.Hour)
			return reply
		}, "title=New", ""},
		{"a value that the writer filled in", func(w *world) sheet {
			return w.revise(exported(w, status("")), architect, title("New"))
		}, "title=New,topic_status=", ""},
		{"what an export's version dropped, after a tool has upgraded the file", func(w *world) sheet {
			exported(w, set("stage", "Design"))
			w.states = nil
			out := w.export("2.0")
			out.version = "3.0"
			return w.revise(out, architect, title("New"))
		}, "title=New,stage=Design", ""},
		{"a list of which the version holds a part", func(w *world) sheet {
			exported(w, set("reference_links", `["a","b"]`))
			return w.revise(w.export("2.0"), architect, set("reference_links", `["c"]`))
		}, `reference_links=["c" "b"]`, ""},
		{"a field cleared in the file", func(w *world) sheet {
			return w.revise(exported(w), architect, set("priority", ""))
		}, "priority=", ""},
		{"unknown XML that a tool drops", func(w *world) sheet {
			return w.revise(exported(w, set("unknown", `{"version":"3.0","nodes":null}`)), architect, set("unknown", ""))
		}, `unknown={"version":"3.0" "nodes":null}`, ""},
		{"comment edited in the file", func(w *world) sheet {
			return w.revise(exported(w, w.comment("c")), architect, text("Theirs"))
		}, "comments=Theirs", ""},
		{"comment edited in the hub", func(w *world) sheet {
			out := exported(w, w.comment("c"))
			w.edit(text("Ours"))
			return w.revise(out, architect, title("New"))
		}, "comments=Ours", ""},
		{"comment edited on both sides", func(w *world) sheet {
			out := exported(w, w.comment("c"))
			w.edit(text("Ours"))
			return w.revise(out, architect, text("Theirs"), func(t *domain.Topic) { t.Comments[0].Modified = w.tick() })
		}, "comments=Theirs", "comment:both_changed:file"},
		{"comment missing from the file", func(w *world) sheet {
			return w.revise(exported(w, w.comment("c")), architect, uncomment)
		}, "comments=Text of c", ""},
		{"comment deleted in the hub and given a new GUID by a tool", func(w *world) sheet {
			out := exported(w, w.comment("c"))
			w.edit(uncomment)
			return out.with(func(t *domain.Topic) { t.Comments[0].GUID = "new" })
		}, "comments=", "deleted_comment:deleted_in_hub:hub"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := newWorld()
			_, conflicts := w.merge(c.story(w))
			for pair := range strings.SplitSeq(c.want, ",") {
				if field, want, _ := strings.Cut(pair, "="); shown(w.hub, field) != want {
					t.Errorf("%s is %q, want %q", field, shown(w.hub, field), want)
				}
			}
			var got []string
			for _, c := range conflicts {
				got = append(got, fmt.Sprintf("%s:%s:%s", c.Field, c.Reason, map[bool]string{true: "file", false: "hub"}[c.FileStands]))
			}
			if strings.Join(got, ",") != c.conflicts {
				t.Errorf("conflicts are %q, want %q", got, c.conflicts)
			}
		})
	}
}

func shown(t *domain.Topic, field string) string {
	if field != "comments" {
		return strings.ReplaceAll(get(t, field), ",", " ")
	}
	var texts []string
	for _, c := range t.Comments {
		texts = append(texts, c.Text)
	}
	return strings.Join(texts, "+")
}

func TestMergeOfSomeFieldsLeavesTheRest(t *testing.T) {
	w := newWorld()
	w.create()
	row := w.revise(w.export("3.0"), "architect@example.org", set("title", ""), set("topic_status", "Closed"))
	if _, conflicts := w.merge(row, "topic_status"); conflicts != nil || w.hub.Status != "Closed" || w.hub.Title != "Duct hits beam" {
		t.Errorf("got %+v with conflicts %v", w.hub, conflicts)
	}
}
