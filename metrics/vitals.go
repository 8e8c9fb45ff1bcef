package metrics

import (
	"context"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"bcfhub/db"
)

// vitalsTimeout is well within the ten seconds that Prometheus waits by default.
const vitalsTimeout = 4 * time.Second

// vitals reads the database at each scrape. So its figures take in every node and the command line.
type vitals struct{ store *db.Store }

// Describe sends nothing, which lets Collect send what it has.
func (vitals) Describe(chan<- *prometheus.Desc) {}

func (c vitals) Collect(to chan<- prometheus.Metric) {
	send := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		to <- prometheus.MustNewConstMetric(prometheus.NewDesc("bcfhub_"+name, help, nil, labels), kind, value)
	}
	gauge := func(name, help string, value int64) { send(prometheus.GaugeValue, name, help, float64(value), nil) }
	const upHelp = "1 if the database answered this scrape."

	v, err := c.read()
	if err != nil {
		slog.Warn("the metrics lack the database's figures", "error", err)
		gauge("database_up", upHelp, 0)
		return
	}
	gauge("database_up", upHelp, 1)
	gauge("database_bytes", "Size of the database.", v.DatabaseBytes)
	gauge("last_backup_timestamp_seconds", "The moment of the last backup, or 0.", max(v.BackedUp.Unix(), 0))
	gauge("last_collection_timestamp_seconds", "When unused files were last collected.", v.Collected.Unix())
	gauge("open_conflicts", "Merge conflicts that nobody has settled.", v.OpenConflicts)
	gauge("model_revisions", "IFC files that are stored and indexed.", v.ModelRevisions)
	gauge("events_behind", "Changes not yet turned into notifications and webhook deliveries.", v.EventsBehind)
	send(prometheus.CounterValue, "imports_total", "BCF files and sheets imported.", float64(v.Imports), nil)
	send(prometheus.CounterValue, "exports_total", "Files exported.", float64(v.Exports), nil)
	for outcome, count := range map[string]int64{"created": v.Created, "updated": v.Updated, "unchanged": v.Unchanged} {
		send(prometheus.CounterValue, "imported_topics_total", "Topics in imported files.", float64(count), prometheus.Labels{"outcome": outcome})
	}
	for _, q := range v.Queues {
		for state, count := range map[string]int64{"waiting": q.Waiting, "later": q.Later, "running": q.Running, "retrying": q.Retrying, "discarded": q.Discarded} {
			send(prometheus.GaugeValue, "jobs", "Background jobs. The discarded are those of the last day.", float64(count), prometheus.Labels{"queue": q.Queue, "state": state})
		}
		send(prometheus.GaugeValue, "job_wait_seconds", "How long the oldest waiting job has been due.", q.WaitSeconds, prometheus.Labels{"queue": q.Queue})
	}
}

// read does not outwait the timeout, as the driver would on a server that has gone silent.
func (c vitals) read() (db.Vitals, error) {
	ctx, cancel := context.WithTimeout(context.Background(), vitalsTimeout)
	defer cancel()
	var v db.Vitals
	done := make(chan error, 1)
	go func() {
		var err error
		v, err = c.store.Vitals(ctx)
		done <- err
	}()
	select {
	case err := <-done:
		return v, err
	case <-ctx.Done():
		return db.Vitals{}, ctx.Err()
	}
}
