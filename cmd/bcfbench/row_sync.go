//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"

	"golang.org/x/sync/errgroup"
)

// synced is enough of a topic to show that both ways bring the same.
type synced struct {
	GUID, Title string
	Comments    []struct{ GUID, Comment string }
	Viewpoints  []struct {
		GUID       string
		Components struct {
			Selection []struct {
				IfcGUID string `json:"ifc_guid"`
			}
			Coloring   []struct{ Color string }
			Visibility struct {
				Default bool `json:"default_visibility"`
			}
		}
	}
}

func benchSync(b *bench) {
	s := b.site(10_000)
	feed, routes := &series{name: "the change feed, one connection"}, &series{name: "the standard's routes, four connections"}
	var byFeed, byRoutes []synced
	for range b.repeats(5) {
		feed.time(func() { byFeed = s.syncByFeed() })
	}
	routes.time(func() { byRoutes = s.syncByRoutes() })
	expect("topics by the feed", len(byFeed), len(s.visible))
	expect("topics by the routes", len(byRoutes), len(s.visible))
	for i, t := range byFeed {
		expect("a topic by the feed", fmt.Sprint(t.Title, len(t.Comments), len(t.Viewpoints)), fmt.Sprint(s.visible[i].Title, commentsPerTopic, 1))
		expect("its selection", len(t.Viewpoints[0].Components.Selection), selectedPerTopic)
		expect("the same by the routes", fmt.Sprint(byRoutes[i]), fmt.Sprint(t))
	}
	show(feed, routes)
	b.atLeast("times as fast", ratio(routes, feed), 20)
}

func (s *site) syncByFeed() (topics []synced) {
	for cursor, more := "", true; more; {
		page := decode[struct {
			Topics []synced
			Cursor string
			More   bool
		}](s.get(s.own("/changes?cursor=" + cursor)))
		topics, cursor, more = append(topics, page.Topics...), page.Cursor, page.More
	}
	return topics
}

// syncByRoutes asks for what the feed gives: a topic's comments, viewpoints with their components,
// files, related topics and documents. BCF has no route that gives any of them for many topics.
func (s *site) syncByRoutes() []synced {
	topics := decode[[]synced](s.get(s.bcf("/topics")))
	var group errgroup.Group
	group.SetLimit(4)
	for i := range topics {
		group.Go(func() (err error) {
			var reply bytes.Buffer
			t := &topics[i]
			fetch := func(path string, into any) {
				if err == nil {
					err = s.do("GET", s.bcf("/topics/"+t.GUID+path), nil, &reply)
				}
				if err == nil {
					err = json.Unmarshal(reply.Bytes(), into)
				}
			}
			fetch("/comments", &t.Comments)
			fetch("/viewpoints", &t.Viewpoints)
			for j, v := range t.Viewpoints {
				for _, part := range []string{"/selection", "/coloring", "/visibility"} {
					fetch("/viewpoints/"+v.GUID+part, &t.Viewpoints[j].Components)
				}
			}
			for _, part := range []string{"/files", "/related_topics", "/document_references"} {
				fetch(part, new([]struct{}))
			}
			return err
		})
	}
	check(group.Wait())
	return topics
}
