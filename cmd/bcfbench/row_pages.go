//go:build unix

package main

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"bcfhub/domain"
)

// pageCase is a page, and pieces of HTML that it must hold.
type pageCase struct {
	name, path string
	holds      []string
}

func (s *site) listCase(name, query string, matching []*domain.Topic) pageCase {
	return pageCase{name, s.page("/topics" + query), []string{fmt.Sprintf(`id="topic-count" class="badge">%d<`, len(matching)), matching[0].Title}}
}

func (s *site) topicCase() pageCase {
	place := len(s.visible) * 3 / 4
	t := s.visible[place-1]
	comment := newTopic(int(t.Number), s.total).Comments[2].Text
	return pageCase{"topic page", s.page(fmt.Sprint("/topics/", t.Number)), []string{t.Title, comment, fmt.Sprintf(">%d of %d<", place, len(s.visible))}}
}

// pageCases are the pages that the target names, and then harder ones.
func (s *site) pageCases() (named, harder []pageCase) {
	open := s.where(func(t *domain.Topic) bool { return t.Status == "Open" || t.Status == "In Progress" })
	amsterdam := must(time.LoadLocation("Europe/Amsterdam"))
	overdue := 0
	for _, t := range open {
		if t.Due.Before(domain.Day(time.Now().In(amsterdam))) {
			overdue++
		}
	}
	board := s.listCase("board", "?layout=board", s.visible)
	for _, status := range domain.DefaultExtensions().Statuses {
		lane := s.where(func(t *domain.Topic) bool { return t.Status == status })
		board.holds = append(board.holds, fmt.Sprintf(`class="tally">%d<`, len(lane)), lane[0].Title)
	}
	named = []pageCase{
		s.listCase("list", "", s.visible),
		s.listCase("list of one status", "?status=Open", s.where(func(t *domain.Topic) bool { return t.Status == "Open" })),
		s.topicCase(),
		s.listCase("search, 20 hits", "?q="+rareWord, s.where(func(t *domain.Topic) bool { return int(t.Number)%(s.total/rareTopics) == 1 })),
		s.listCase("search, 1 % of topics", "?q="+commonWord, s.where(func(t *domain.Topic) bool { return strings.Contains(t.Description, commonWord) })),
		board,
		{"dashboard", s.page("/dashboard"), []string{fmt.Sprintf(">%d</strong>", len(open)), fmt.Sprintf(">%d</strong>", overdue), trades[0], "Level "}},
	}
	byTitle := s.listCase("list sorted by title", "?sort=title", s.visible)
	byTitle.holds = byTitle.holds[:1]
	return named, []pageCase{
		s.listCase("list with two facets", "?priority=High&type=Clash", s.where(func(t *domain.Topic) bool { return t.Priority == "High" && t.Type == "Clash" })),
		byTitle,
	}
}

func (c pageCase) check(html []byte) error {
	for _, piece := range c.holds {
		if !bytes.Contains(html, []byte(piece)) {
			return fmt.Errorf("%s: %s lacks %q", c.name, c.path, piece)
		}
	}
	return nil
}

func benchPages(b *bench) {
	sites := []*site{b.site(10_000), b.site(100_000)}
	var cases [2][]pageCase
	var targets int
	for i, s := range sites {
		named, harder := s.pageCases()
		cases[i], targets = append(named, harder...), len(named)
	}
	var reply bytes.Buffer
	for n, c := range cases[0] {
		times := []*series{{name: c.name + " at 10,000"}, {name: c.name + " at 100,000"}}
		for round := range 2 + b.repeats(31) {
			for i, s := range sites {
				times[i].time(func() { check(s.do("GET", cases[i][n].path, nil, &reply)) })
				check(cases[i][n].check(reply.Bytes()))
				if round < 2 {
					times[i].times = nil
				}
			}
		}
		if show(times...); n < targets {
			b.atMost(c.name, ratio(times[1], times[0]), 2)
		} else {
			note(c.name, ratio(times[1], times[0]))
		}
	}
}
