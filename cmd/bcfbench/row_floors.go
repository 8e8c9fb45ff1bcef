//go:build unix

package main

import (
	"bytes"
	"fmt"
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
	}{
		{pageCase{"API list", listPath, []string{string(list[:200]), string(list[len(list)-200:])}}, 200},
		{pageCase{"API topic", s.bcf("/topics/" + middle.GUID), []string{middle.Title}}, 500},
		{s.listCase("list page", "", s.visible), 200},
		{topic, 500},
	} {
		keepBusy(clients, load.pageCase, time.Second) // opens the connections
		const length = 5 * time.Second
		times := keepBusy(clients, load.pageCase, length)
		times.name = fmt.Sprintf("%s, %.0f a second", load.name, float64(len(times.times))/length.Seconds())
		show(times)
		b.floor(load.name+", p99 in ms", milliseconds(times.p99()), load.limit)
	}

	// The import goes to a hub of its own, which leaves the seeded one as it is for the next row.
	h, project := b.emptyHub()
	h.serve()
	importer, file := h.client(project, 0), must(os.ReadFile(b.archive(100)))
	imports := &series{name: "import 100 topics by the API, beside that load"}
	var load errgroup.Group
	load.Go(func() error { _, err := busy(clients, topic, 5*time.Second); return err })
	imports.time(func() {
		reply := importer.post(importer.own("/imports?filename=topics.bcf"), bytes.NewReader(file))
		expect("topics created", decode[struct{ Topics struct{ Created int } }](reply).Topics.Created, 100)
	})
	check(load.Wait())
	show(imports)
	b.floor("import of 100 topics, in s", imports.median().Seconds(), 5)
}

func keepBusy(clients []client, c pageCase, length time.Duration) *series {
	return &series{times: must(busy(clients, c, length))}
}

// busy has each client ask again as soon as it has its answer.
func busy(clients []client, c pageCase, length time.Duration) ([]time.Duration, error) {
	var group errgroup.Group
	times, end := make([][]time.Duration, len(clients)), time.Now().Add(length)
	for i, client := range clients {
		group.Go(func() error {
			var reply bytes.Buffer
			for start := time.Now(); start.Before(end); start = time.Now() {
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
