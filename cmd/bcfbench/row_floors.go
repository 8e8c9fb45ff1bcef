//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const busyClients = 50

func benchFloors(b *bench) {
	s := b.site(100_000)
	clients := make([]client, busyClients)
	for i := range clients {
		clients[i] = s.hub.client(s.project, i)
	}
	listPath, list := s.apiList()
	topic := s.topicCase()
	middle := s.visible[len(s.visible)/2]
	for _, load := range []struct {
		pageCase
		limit float64
		pace  time.Duration
	}{
		{pageCase{"API list", listPath, []string{string(list[:200]), string(list[len(list)-200:])}}, 200, 0},
		{pageCase{"API topic", s.bcf("/topics/" + middle.GUID), []string{middle.Title}}, 500, 0},
		{s.listCase("list page, one a second each", "", s.visible), 200, time.Second},
		{pageCase{"topic page, one a second each", topic.path, topic.holds}, 500, time.Second},
		{s.listCase("list page without a pause", "", s.visible), 200, 0},
		{pageCase{"topic page without a pause", topic.path, topic.holds}, 500, 0},
	} {
		b.floor(load.name+", p99 in ms", keepBusy(clients, load.pageCase, load.pace), load.limit)
	}

	// The import goes to a hub of its own, which leaves the seeded one as it is for the next row.
	h, project := b.emptyHub()
	h.serve()
	importer, file := h.client(project, 0), must(os.ReadFile(b.archive(100)))
	imports := &series{name: "import 100 topics by the API, beside that load"}
	var load errgroup.Group
	load.Go(func() error { _, err := busy(clients, topic, 3*time.Second, 0); return err })
	imports.time(func() {
		reply := importer.post(importer.own("/imports?filename=topics.bcf"), bytes.NewReader(file))
		expect("topics created", decode[struct{ Topics struct{ Created int } }](reply).Topics.Created, 100)
	})
	check(load.Wait())
	show(imports)
	b.floor("import of 100 topics, in s", imports.median().Seconds(), 5)
}

// keepBusy returns the 99th percentile, in milliseconds.
func keepBusy(clients []client, c pageCase, pace time.Duration) float64 {
	const length = 5 * time.Second
	must(busy(clients, c, time.Second/2, 0)) // opens the connections
	s := &series{times: must(busy(clients, c, length, pace))}
	s.name = fmt.Sprintf("%s (%.0f/s)", c.name, float64(len(s.times))/length.Seconds())
	show(s)
	return milliseconds(s.p99())
}

// busy has each client ask again as soon as it has its answer, or with a pace at a random moment in
// each span of that length. Time counts from when a request was due.
func busy(clients []client, c pageCase, length, pace time.Duration) ([]time.Duration, error) {
	var group errgroup.Group
	times, end := make([][]time.Duration, len(clients)), time.Now().Add(length)
	for i, client := range clients {
		group.Go(func() error {
			var reply bytes.Buffer
			for span := time.Now(); span.Before(end) && time.Now().Before(end); span = span.Add(pace) {
				start := time.Now()
				if pace > 0 {
					start = span.Add(rand.N(pace))
					time.Sleep(time.Until(start))
				}
				if err := client.do("GET", c.path, nil, &reply); err != nil {
					return err
				}
				times[i] = append(times[i], time.Since(start))
				if err := c.check(reply.Bytes()); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return slices.Concat(times...), err
}
