package importexport_test

import (
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// BenchmarkRepeats reports how much longer each job takes for eight times the topics. Linear work
// gives 8, and quadratic work 64. Half of the topics are repeats, of which a tenth are merged.
func BenchmarkRepeats(b *testing.B) {
	const small, factor = 1250, 8
	for _, shape := range []string{"pairs", "one set"} {
		b.Run(shape, func(b *testing.B) {
			for b.Loop() {
				few, many := timeRepeats(b, small, shape), timeRepeats(b, small*factor, shape)
				for job, took := range many {
					b.ReportMetric(float64(took)/float64(few[job]), job+"-ratio")
					b.ReportMetric(float64(took.Milliseconds()), job+"-ms")
				}
			}
		})
	}
}

func timeRepeats(b *testing.B, clashes int, shape string) map[string]time.Duration {
	d := newDesk(b)
	var files [2][]byte
	for run := range files {
		topics := make([]*domain.Topic, clashes)
		for n := range topics {
			if topics[n] = found(run+1, n); shape == "one set" {
				topics[n].Viewpoints[0].Selection = topics[0].Viewpoints[0].Selection
			}
		}
		files[run] = d.file(topics...)
	}
	took := map[string]time.Duration{}
	measure := func(job string, times int, do func()) {
		for range times {
			start := time.Now()
			do()
			if elapsed := time.Since(start); took[job] == 0 || elapsed < took[job] {
				took[job] = elapsed
			}
		}
	}
	measure("first-import", 1, func() { d.send(files[0]) })
	measure("rerun-import", 1, func() {
		d.want("repeats", len(d.send(files[1]).Repeats), clashes)
	})
	measure("list", 3, func() { d.want("listed", len(d.repeats()) >= clashes, true) })
	measure("groups", 3, func() {
		_, total, err := d.Store.Groups(d.Context(), d.Actor, d.ProjectID, db.GroupQuery{Top: 25, Topics: 4})
		d.ok(err)
		d.want("has groups", total > 0, true)
	})
	var pairs []domain.RepeatPair
	for _, r := range d.repeats()[:clashes/10] {
		pairs = append(pairs, pair(r.Topic.Number, r.Earlier.Number)...)
	}
	measure("merge", 1, func() {
		_, err := d.Store.MergeTopics(d.Context(), d.Actor, d.ProjectID, pairs, false)
		d.ok(err)
	})
	return took
}
