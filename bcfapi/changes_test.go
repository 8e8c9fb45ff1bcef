package bcfapi

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

const changesAt = "/api/v1" + projectPath + "/changes"

// mirror is a client's copy of a project, kept by the change feed.
type mirror struct {
	topics map[string]any
	cursor string
}

// sync reads the feed to its end, and returns how many requests that took.
func (m *mirror) sync(h *hub, query string) (requests int) {
	h.Helper()
	if m.topics == nil {
		m.topics = object{}
	}
	for more := true; more; requests++ {
		page := h.get(changesAt + "?cursor=" + m.cursor + query).json().(object)
		for _, topic := range page["topics"].([]any) {
			m.topics[topic.(object)["guid"].(string)] = topic
		}
		for _, guid := range page["deleted_topic_guids"].([]any) {
			delete(m.topics, guid.(string))
		}
		m.cursor, more = page["cursor"].(string), page["more"].(bool)
	}
	return requests
}

func TestChangesGiveWholeTopics(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	first := h.get(changesAt).is(200, `{"more":false,"deleted_topic_guids":[],"topics":`+jsonText(h.everything("3.0"))+`}`)
	first.is(200, `{"topics":[{"state":"Open","custom":{}}]}`)
	for _, r := range table {
		if r.id == "listChanges" {
			checkDescribed(parseJSON(t, []byte(jsonText(describe("", "")))).(object), r, first)
		}
	}
	since := changesAt + "?cursor=" + first.text("cursor")
	h.get(since).is(200, `{"topics":[],"deleted_topic_guids":[],"more":false,"cursor":"`+first.text("cursor")+`"}`)
	h.send("DELETE", topicAt+"/comments/{comment_guid}", nil).is(200)
	h.get(since).is(200, `{"topics":[{"comments":[]}]}`)
	h.send("DELETE", topicAt, nil).is(200)
	h.get(since).is(200, h.fill(`{"topics":[],"deleted_topic_guids":["{topic_guid}"]}`))
	_, restoring := h.store.RestoreTopics(t.Context(), h.actor, h.project, domain.ByGUID(seedTopic).Filter())
	h.ok(restoring)
	h.get(since).is(200, `{"topics":[{}],"deleted_topic_guids":[]}`)

	h.send("GET", changesAt+"?cursor=x", nil).says(400, "cursor")
	h.send("GET", changesAt+"?cursor=999-0", nil).says(409, "Start again")
	h.send("GET", changesAt+"?limit=0", nil).says(400, "limit")
}

// TestChangesNeverSkip follows the feed in small pages while writers race. Most topics are
// written once only, so a change that was skipped is not mended by a later one.
func TestChangesNeverSkip(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	var writers sync.WaitGroup
	for seed := range uint64(6) {
		writers.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			var mine []domain.TopicRef
			for step := range 40 {
				var err error
				switch choice := random.IntN(10); {
				case choice < 6 || len(mine) == 0:
					mine = append(mine, domain.ByGUID(domain.NewGUID()))
					_, err = h.store.CreateTopic(t.Context(), h.actor, h.project, &domain.Topic{GUID: mine[len(mine)-1].String(), Title: fmt.Sprint(seed, step)})
				case choice < 9:
					_, err = h.store.AddComment(t.Context(), h.actor, h.project, mine[random.IntN(len(mine))], domain.Comment{Text: fmt.Sprint(step)})
				default:
					err, mine = h.store.DeleteTopic(t.Context(), h.actor, h.project, mine[0]), mine[1:]
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	done := make(chan struct{})
	go func() { writers.Wait(); close(done) }()
	var follower mirror
	syncs := 0
	for finished := false; !finished; syncs++ {
		select {
		case <-done:
			finished = true
		default:
		}
		follower.sync(h, "&limit=3")
	}
	topics := dbtest.WholeTopics(t, h.store, h.actor, h.project)
	p, err := h.store.Project(t.Context(), h.actor, h.project)
	h.ok(err)
	if t.Logf("%d topics after %d syncs", len(topics), syncs); len(follower.topics) != len(topics) {
		t.Errorf("the copy has %d topics, the hub %d", len(follower.topics), len(topics))
	}
	for _, topic := range topics {
		if fault := differs(follower.topics[topic.GUID], parseJSON(t, []byte(jsonText(newWholeTopic(p, topic)))), topic.GUID); fault != "" {
			t.Error(fault)
		}
	}
}

// TestChangesWaitForASlowWriter forces the order that makes feeds skip: a write that starts first
// and commits last, with a read in between.
func TestChangesWaitForASlowWriter(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	started, release := make(chan struct{}), make(chan struct{})
	var writers sync.WaitGroup
	writers.Go(func() {
		_, err := h.store.EditTopic(t.Context(), h.actor, h.project, domain.ByGUID(seedTopic), func(topic *domain.Topic) error {
			close(started)
			<-release
			topic.Title = "slow"
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	})
	<-started
	writers.Go(func() { h.send("POST", topics30, `{"guid":"{free}","title":"fast"}`) })
	var follower mirror
	sql := dbtest.SQL(t, h.databaseURL)
	for waiting := false; !waiting && follower.topics[freeGUID] == nil; {
		h.ok(sql.QueryRow("SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'").Scan(&waiting))
		follower.sync(h, "")
	}
	close(release)
	writers.Wait()
	follower.sync(h, "")
	if fault := differs(follower.topics, object{seedTopic: object{"title": "slow"}, freeGUID: object{"title": "fast"}}, ""); fault != "" {
		t.Error(fault)
	}
}

func TestChangesFollowRestrictions(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	editor, sql, team := h.as(domain.Editor), dbtest.SQL(t, h.databaseURL), domain.NewGUID()
	_, err := sql.Exec("INSERT INTO teams (id, project_id, name) VALUES (?, ?, 'Steel')", team, h.project)
	h.ok(err)
	var follower mirror
	follower.sync(editor, "")

	restricted := domain.Own{RestrictedTo: []string{team}}
	_, err = h.store.CreateTopic(t.Context(), h.actor, h.project, &domain.Topic{Title: "never seen", Own: restricted})
	h.ok(err)
	_, err = h.store.EditTopic(t.Context(), h.actor, h.project, domain.ByGUID(seedTopic), func(topic *domain.Topic) error {
		topic.Own = restricted
		return nil
	})
	h.ok(err)
	editor.get(changesAt+"?cursor="+follower.cursor).is(200, h.fill(`{"topics":[],"deleted_topic_guids":["{topic_guid}"]}`))
	editor.get(changesAt).is(200, `{"topics":[],"deleted_topic_guids":[]}`)
	editor.get(topics30+"/events").is(200, `[]`)
	editor.get(topics30+"/comments/events").is(200, `[]`)

	// One change of teams shows or hides more topics than a page holds.
	for _, members := range [][]string{{editor.actor.User.Email}, nil} {
		_, err = h.store.SaveTeam(t.Context(), h.actor, h.project, domain.Roster{ID: team, Name: "Steel", Members: members})
		h.ok(err)
		if follower.sync(editor, "&limit=1"); len(follower.topics) != 2*len(members) {
			t.Errorf("with the team's members %v, the copy has %d topics", members, len(follower.topics))
		}
	}
}

func TestTenThousandTopicsTakeTenRequests(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	files := map[string]string{}
	for i := range 10_000 {
		guid := fmt.Sprintf("cccccccc-0000-4000-8000-%012d", i)
		files[guid+"/markup.bcf"] = `<Markup><Topic Guid="` + guid + `"><Title>t</Title></Topic></Markup>`
	}
	h.send("POST", "/api/v1"+projectPath+"/imports", h.archive(files)).is(201)
	var follower mirror
	if requests := follower.sync(h, ""); requests != 10 || len(follower.topics) != 10_000 {
		t.Errorf("%d topics in %d requests", len(follower.topics), requests)
	}
}

// archive zips files as BCF 2.1.
func (h *hub) archive(files map[string]string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	files["bcf.version"] = `<Version VersionId="2.1"/>`
	for name, text := range files {
		entry, err := w.CreateHeader(&zip.FileHeader{Name: name})
		h.ok(err)
		_, err = entry.Write([]byte(text))
		h.ok(err)
	}
	h.ok(w.Close())
	return b.Bytes()
}
