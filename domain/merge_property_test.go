package domain_test

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"bcfhub/domain"
)

var (
	plainFields = []string{"title", "description", "topic_status", "topic_type", "priority", "assigned_to"}
	anyField    = rapid.SampledFrom(plainFields)
	anyVersion  = rapid.SampledFrom([]string{"2.0", "2.1", "3.0"})
	anyAuthor   = rapid.SampledFrom([]string{"architect@example.org", "engineer@example.org", ""})
)

// checkMerge runs a property on a fixed seed, unless -rapid.seed gives another.
func checkMerge(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

func (w *world) anyChange(t *rapid.T) change {
	switch rapid.IntRange(0, 4).Draw(t, "change") {
	case 0:
		return w.comment(w.fresh())
	case 1:
		return viewpoint(w.fresh())
	case 2: // values that recur
		return set("topic_status", rapid.SampledFrom([]string{"Open", "Resolved", "Closed"}).Draw(t, "status"))
	}
	return set(anyField.Draw(t, "field"), w.fresh())
}

// anyPast lets a hub and its partners work for a while. It returns every file that was made,
// whether or not it has been imported.
func anyPast(t *rapid.T) (*world, []sheet) {
	w := newWorld()
	var files []sheet
	if rapid.Bool().Draw(t, "came by file") {
		files = append(files, w.draft())
		w.merge(files[0])
	} else {
		w.create()
		files = append(files, w.export(anyVersion.Draw(t, "version")))
	}
	for range rapid.IntRange(0, 10).Draw(t, "steps") {
		file := files[rapid.IntRange(0, len(files)-1).Draw(t, "file")]
		switch rapid.IntRange(0, 4).Draw(t, "step") {
		case 0:
			w.edit(w.anyChange(t))
		case 1:
			files = append(files, w.export(anyVersion.Draw(t, "version")))
		case 2:
			files = append(files, w.revise(file, anyAuthor.Draw(t, "author"), w.anyChange(t)))
		case 3:
			files = append(files, file.with(w.anyChange(t), undated))
		case 4:
			w.merge(file)
		}
	}
	return w, files
}

func anyOf(t *rapid.T, files []sheet) sheet {
	return files[rapid.IntRange(0, len(files)-1).Draw(t, "pick")]
}

func TestSameFileTwiceChangesNothing(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		file := anyOf(t, files)
		w.merge(file)
		w.edit(w.anyChange(t))
		before := w.hub.Digest()
		if events, conflicts := w.merge(file); events != nil || conflicts != nil || w.hub.Digest() != before {
			t.Fatalf("events %v, conflicts %v", events, conflicts)
		}
	})
}

func TestUntouchedExportChangesNothing(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		out := w.export(anyVersion.Draw(t, "version"))
		w.edit(w.anyChange(t))
		w.merge(anyOf(t, files))
		w.export(anyVersion.Draw(t, "later version"))
		if events, _ := w.merge(out); events != nil {
			t.Fatalf("events %v", events)
		}
	})
}

func TestOlderFileNeverRevertsNewerChange(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		field, value := anyField.Draw(t, "field"), w.fresh()
		if rapid.Bool().Draw(t, "in the hub") {
			w.edit(set(field, value))
		} else {
			w.merge(w.revise(w.export("3.0"), "contractor@example.org", set(field, value)))
		}
		if rapid.Bool().Draw(t, "exported since") {
			w.export("3.0")
		}
		for _, file := range files {
			if w.merge(file); get(w.hub, field) != value {
				t.Fatalf("%s went from %q to %q", field, value, get(w.hub, field))
			}
		}
	})
}

func TestNothingDeletedComesBackUnasked(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		w.edit(w.comment("doomed"))
		files = append(files, w.revise(w.export("3.0"), "architect@example.org", w.anyChange(t)))
		whole := rapid.Bool().Draw(t, "the whole topic")
		w.edit(func(topic *domain.Topic) {
			if whole {
				topic.Deleted = w.now
			} else {
				topic.Comments = slices.DeleteFunc(topic.Comments, func(c domain.Comment) bool { return c.GUID == "doomed" })
			}
		})
		var conflicts []domain.MergeConflict
		for _, file := range files {
			_, conflicts = w.merge(file)
		}
		gone := func() bool { return !w.hub.Deleted.IsZero() || w.hub.Comment("doomed") == nil }
		ask := slices.IndexFunc(conflicts, func(c domain.MergeConflict) bool { return c.Reason == domain.DeletedInHub })
		if !gone() || ask < 0 {
			t.Fatalf("gone: %t, conflicts: %v", gone(), conflicts)
		}
		if err := conflicts[ask].Settle(w.hub, true); err != nil || gone() {
			t.Fatalf("not brought back: %v", err)
		}
	})
}

func TestChangesToDifferentFieldsBothSurvive(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, _ := anyPast(t)
		fields := rapid.Permutation(plainFields).Draw(t, "fields")
		ours, theirs := w.fresh(), w.fresh()
		file := w.export(anyVersion.Draw(t, "version"))
		for _, step := range rapid.Permutation([]int{0, 1, 2}).Draw(t, "order") {
			switch step {
			case 0:
				w.edit(set(fields[0], ours))
			case 1:
				file = w.revise(file, anyAuthor.Draw(t, "author"), set(fields[1], theirs))
			case 2:
				w.export("3.0")
			}
		}
		if w.merge(file); get(w.hub, fields[0]) != ours || get(w.hub, fields[1]) != theirs {
			t.Fatalf("got %s", domain.JSONText(w.hub))
		}
	})
}

func TestChangesToOneFieldConflictAndTheNewerStands(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, _ := anyPast(t)
		field, ours, theirs := anyField.Draw(t, "field"), w.fresh(), w.fresh()
		file, fileLast := w.export(anyVersion.Draw(t, "version")), rapid.Bool().Draw(t, "file last")
		if fileLast {
			w.edit(set(field, ours))
		}
		file = w.revise(file, anyAuthor.Draw(t, "author"), set(field, theirs))
		if !fileLast {
			w.edit(set(field, ours))
		}
		w.edit(set("stage", w.fresh())) // a later edit of another field does not make this one newer
		_, conflicts := w.merge(file)
		i := slices.IndexFunc(conflicts, func(c domain.MergeConflict) bool { return c.Field == field })
		if i < 0 || conflicts[i].Hub != ours || conflicts[i].File != theirs || conflicts[i].FileStands != fileLast || (get(w.hub, field) == theirs) != fileLast {
			t.Fatalf("%s is %q, conflicts %+v", field, get(w.hub, field), conflicts)
		}
		if err := conflicts[i].Settle(w.hub, !fileLast); err != nil || (get(w.hub, field) == theirs) == fileLast {
			t.Fatalf("settling left %q: %v", get(w.hub, field), err)
		}
	})
}

func TestCommentsAndViewpointsAreUnitedNeverDoubled(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		comments, viewpoints := map[string]bool{}, map[string]bool{}
		for _, file := range append(files, sheet{Topic: w.hub}) {
			for _, c := range file.Comments {
				comments[c.Text] = true
			}
			for _, v := range file.Viewpoints {
				viewpoints[v.Snapshot.Hash] = true
			}
		}
		for _, file := range files {
			if rapid.Bool().Draw(t, "new GUIDs") {
				file = file.with(func(topic *domain.Topic) {
					for i := range topic.Comments {
						topic.Comments[i].GUID = w.fresh()
					}
					for i := range topic.Viewpoints {
						topic.Viewpoints[i].GUID = w.fresh()
					}
				})
			}
			w.merge(file)
		}
		if len(w.hub.Comments) != len(comments) || len(w.hub.Viewpoints) != len(viewpoints) {
			t.Fatalf("want %v and %v, got %s", comments, viewpoints, domain.JSONText(w.hub))
		}
	})
}

func TestFieldThatTheVersionLacksIsLeftAlone(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, _ := anyPast(t)
		w.edit(set("stage", "Design"))
		file := w.export(anyVersion.Draw(t, "version"))
		file.Topic, file.version = carry("2.0", file.Topic), "2.0"
		if w.merge(w.revise(file, anyAuthor.Draw(t, "author"), w.anyChange(t))); w.hub.Stage != "Design" {
			t.Fatalf("stage is %q", w.hub.Stage)
		}
	})
}

// However a merge decides, a value that was new in the file stands or is shown in a conflict.
func TestNoNewValueIsDroppedSilently(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w, files := anyPast(t)
		field, value := anyField.Draw(t, "field"), w.fresh()
		file := anyOf(t, files).with(set(field, value))
		if rapid.Bool().Draw(t, "stamped") {
			file = w.revise(file, anyAuthor.Draw(t, "author"))
		}
		_, conflicts := w.merge(file)
		if get(w.hub, field) != value && !slices.ContainsFunc(conflicts, func(c domain.MergeConflict) bool { return c.File == value }) {
			t.Fatalf("%s is %q, conflicts %v", field, get(w.hub, field), conflicts)
		}
	})
}

func TestRevisionsEndAlikeInAnyOrder(t *testing.T) {
	checkMerge(t, func(t *rapid.T) {
		w := newWorld()
		revisions := []sheet{w.draft()}
		for i := range rapid.IntRange(1, 4).Draw(t, "revisions") {
			revisions = append(revisions, w.revise(revisions[i], "architect@example.org", w.anyChange(t), w.anyChange(t)))
		}
		for _, file := range rapid.Permutation(revisions).Draw(t, "order") {
			w.merge(file)
		}
		if last := revisions[len(revisions)-1]; w.hub.Digest() != last.Digest() {
			t.Fatalf("got  %s\nwant %s", domain.JSONText(w.hub), domain.JSONText(last.Topic))
		}
	})
}
