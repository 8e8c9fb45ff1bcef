package main

import (
	"io"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/static"
)

// fetch returns a reply's bytes as they travel.
func (s *site) fetch(c caller, path string) string {
	s.Helper()
	request := httptest.NewRequest("GET", path, nil)
	request.Header.Set("Cookie", c.cookie)
	if strings.HasPrefix(path, "/static/") {
		request.Header.Set("Accept-Encoding", "gzip")
	}
	response, err := s.app.Test(request, -1)
	s.check(err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	s.check(err)
	if response.StatusCode != 200 {
		s.Fatalf("%s: %s", path, response.Status)
	}
	return string(content)
}

var listPages = []string{"/topics", "/topics?layout=gallery", "/topics?layout=board", "/topics?layout=board&group=priority", "/topics?q=e", "/topics?group=label"}

func TestPagesTakeAFixedNumberOfQueries(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	reader := s.member("reader", s.project, domain.Editor)
	var mu sync.Mutex
	var statements []string
	s.store.OnStatement(func(sql string, _ []any) {
		mu.Lock()
		defer mu.Unlock()
		statements = append(statements, sql)
	})
	pages := slices.Concat(listPages, []string{"/topics/" + s.own["number"], "/topics/" + s.own["number"] + "?layout=split", "/dashboard"})
	var alike []*domain.Topic
	grow := func(topics int) (counts []int) {
		for _, page := range pages { // a session notes its first use
			s.fetch(reader, "/projects/"+s.project+page)
		}
		own, err := s.store.EditTopic(t.Context(), domain.Operator(), s.project, domain.ByGUID(s.own["topics"]), func(own *domain.Topic) error {
			for range topics {
				other := own.Clone()
				other.GUID, other.Related, other.Comments, other.Record = domain.NewGUID(), nil, other.Comments[:1], domain.Record{}
				other.Status, other.Priority = "Status "+other.GUID[:1], "Priority "+other.GUID[:1]
				alike = append(alike, other)
				own.Comments, own.Related = append(own.Comments, domain.Comment{Text: "More"}), append(own.Related, other.GUID)
			}
			return nil
		})
		s.check(err)
		_, err = s.store.Import(t.Context(), domain.Operator(), s.project, db.Import{Files: []db.ImportFile{{
			Name: own.GUID + ".bcf", Archive: &domain.Archive{Version: "3.0", Topics: alike[len(alike)-topics:]},
		}}})
		s.check(err)
		for _, page := range pages {
			statements = nil
			s.fetch(reader, "/projects/"+s.project+page)
			counts = append(counts, len(statements))
		}
		return counts
	}
	few, many := grow(2), grow(60)
	for i, page := range pages {
		if t.Log(page, few[i]); few[i] != many[i] || few[i] == 0 {
			t.Errorf("%s takes %d statements, and %d with more topics, lanes, comments and links", page, few[i], many[i])
		}
	}
}

var (
	assetLink = regexp.MustCompile(`(?:src|href)="(/static/[^"?]+\.(?:js|css)[^"]*)"`)
	imageLink = regexp.MustCompile(`<img[^>]* src="([^"]+/viewpoints/[^"]*|[^"]*(?:snapshot|thumbnail)[^"]*)"`)
)

func TestPagesAreLight(t *testing.T) {
	const budget = 100_000
	if !static.HasBundle() {
		t.Skip("the scripts are not built: run make build")
	}
	t.Parallel()
	s := newSite(t)
	reader := s.member("reader", s.project, domain.Coordinator)
	for _, page := range slices.Concat(listPages, []string{"/dashboard", "/exchange", "/models", "/settings"}) {
		html, weight := s.fetch(reader, "/projects/"+s.project+page), 0
		assets := assetLink.FindAllStringSubmatch(html, -1)
		for _, link := range assets {
			weight += len(s.fetch(reader, link[1]))
		}
		if t.Log(page, weight); weight >= budget || len(assets) < 2 {
			t.Errorf("%s loads %d bytes in %d scripts and style sheets; the budget is %d", page, weight, len(assets), budget)
		}
		images := imageLink.FindAllStringSubmatch(html, -1)
		for _, link := range images {
			if !strings.Contains(link[1], "thumbnail") {
				t.Errorf("%s loads the whole of %s", page, link[1])
			}
		}
		if slices.Contains(listPages, page) && len(images) == 0 {
			t.Errorf("%s shows no thumbnail", page)
		}
	}
}
