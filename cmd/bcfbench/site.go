//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

// site is a hub of its own with one large project and a model. Its readers are editors, from whom
// one topic in fifty is hidden, so that the read scope has work to do.
type site struct {
	client
	total int
	// visible are the topics that a reader sees, by number, without comments and viewpoints.
	visible []*domain.Topic
}

func restricted(number int) bool { return number%50 == 7 }

// site starts the hub with that many topics, which it seeds the first time.
func (b *bench) site(total int) *site {
	data := filepath.Join(b.dir, fmt.Sprint("site-", total))
	done := filepath.Join(data, "seeded")
	if _, err := os.Stat(done); err != nil {
		check(os.RemoveAll(data))
	}
	h := b.openHub(data)
	h.serve()
	if _, err := os.Stat(done); err != nil {
		start := time.Now()
		check(os.WriteFile(done, []byte(h.seed(total)), 0o600))
		fmt.Printf("  (seeded %d topics in %s)\n", total, time.Since(start).Round(time.Second))
	}
	s := b.seeded[total]
	if s == nil {
		s = &site{total: total}
		for number := 1; number <= total; number++ {
			if t := newTopic(number, total); !restricted(number) {
				t.Number, t.Comments, t.Viewpoints = int64(number), nil, nil
				s.visible = append(s.visible, t)
			}
		}
		b.seeded[total] = s
	}
	s.client = h.client(string(must(os.ReadFile(done))), 0)
	return s
}

// seed goes through the Store's own import, so that every table holds what it would in use.
func (h *hub) seed(total int) (project string) {
	project, operator := h.addProject(), domain.Operator()
	model := must(os.Open(h.boxes(siteElements)))
	defer func() { _ = model.Close() }()
	must(importexport.AddModel(h.ctx, h.store, operator, project, importexport.ModelFile{Name: "structure.ifc", Body: model}))
	team := must(h.store.SaveTeam(h.ctx, operator, project, domain.Roster{Name: "Client"}))
	image := must(h.store.Blobs().Put(h.ctx, bytes.NewReader(picture())))

	for n := range people {
		check(h.store.SetMember(h.ctx, operator, project, person(n), domain.Editor))
	}
	archive := &domain.Archive{Version: "2.1"}
	for number := 1; number <= total; number++ {
		t := newTopic(number, total)
		t.Viewpoints[0].Snapshot, t.Discipline = image, t.Labels[0]
		if restricted(number) {
			t.RestrictedTo = []string{team.ID}
		}
		if archive.Topics = append(archive.Topics, t); number%5000 == 0 || number == total {
			must(h.store.Import(h.ctx, operator, project, db.Import{Files: []db.ImportFile{{Name: "seed.bcf", File: image, Archive: archive}}}))
			archive.Topics = nil
		}
	}
	h.settle()
	return project
}

// settle waits until the server has turned the log into notifications, and then does what
// autovacuum would otherwise do in the middle of a measurement.
func (h *hub) settle() {
	sql := must(db.Dial(h.ctx, h.databaseURL))
	defer func() { _ = sql.Close() }()
	for behind := true; behind; time.Sleep(200 * time.Millisecond) {
		check(sql.QueryRowContext(h.ctx, `SELECT EXISTS (SELECT FROM projects AS p
			WHERE last_event > coalesce((SELECT event FROM log_cursors WHERE project_id = p.id), 0))`).Scan(&behind))
	}
	must(sql.ExecContext(h.ctx, "VACUUM ANALYZE"))
	must(sql.ExecContext(h.ctx, "CHECKPOINT"))
}

// where returns the visible topics that pass the test.
func (s *site) where(test func(*domain.Topic) bool) (found []*domain.Topic) {
	for _, t := range s.visible {
		if test(t) {
			found = append(found, t)
		}
	}
	return found
}
