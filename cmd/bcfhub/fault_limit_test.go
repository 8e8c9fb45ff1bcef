//go:build linux

package main

import (
	"fmt"
	"strconv"
	"sync"
	"testing"
	"time"
)

func TestFaultRateLimitSparesOthersAndEnds(t *testing.T) {
	t.Parallel()
	in, _ := onTestServer(t)
	greedy := firstTool(newNode(in, "--rate-limit", "120", "--file-rate-limit", "2").start())
	modest := *greedy
	modest.key = in.run("", "key", "create", "admin@example.org")

	var got outcome
	served := 1 // the project was made with this key
	for ; served < 1000; served++ {
		if got = greedy.send("GET", "/bcf/versions", nil); got.status != 200 {
			break
		}
	}
	if served < 120 || !got.says(429, "120 requests a minute") {
		t.Fatalf("after %d requests: %v", served, got)
	}
	modest.want(200, "GET", modest.bcf("/topics"), nil)
	seconds, _ := strconv.Atoi(got.header.Get("Retry-After"))
	time.Sleep(time.Duration(seconds) * time.Second)
	greedy.want(200, "GET", greedy.bcf("/topics"), nil)

	modest.want(201, "POST", modest.own("/imports"), clashFile(newGUIDs(1)))
	modest.want(200, "GET", modest.own("/export?format=csv"), nil)
	if got := modest.send("GET", "/projects/"+modest.project+"/export?format=csv", nil, "Cookie", modest.signIn()); !got.says(429, "2 imports, exports") {
		t.Errorf("a third file: %v", got)
	}
	modest.want(200, "GET", modest.bcf("/topics"), nil)
}

func TestFaultRealUseMeetsNoLimit(t *testing.T) {
	t.Parallel()
	in, _ := onTestServer(t)
	tool := firstTool(newNode(in, "--log-level", "warn").start())
	guid := newGUIDs(1)[0]
	tool.want(201, "POST", tool.own("/imports"), clashFile([]string{guid}))
	view := "/viewpoints/" + guid
	// What a tool fetches of each topic by the standard's routes.
	parts := []string{"", "/comments", "/viewpoints", view + "/snapshot", view + "/selection", view + "/coloring", view + "/visibility"}
	const clients = 50
	topics, start := scaled(200, 10_000), time.Now()
	var reading sync.WaitGroup
	for range clients {
		reading.Go(func() {
			for i := 0; i < topics/clients*len(parts) && !t.Failed(); i++ {
				if got := tool.send("GET", tool.bcf(fmt.Sprint("/topics/", guid, parts[i%len(parts)])), nil); got.status != 200 {
					t.Errorf("request %d: %v", i, got)
				}
			}
		})
	}
	reading.Wait()
	t.Logf("%d clients on one key made %d requests in %.0f s", clients, topics*len(parts), time.Since(start).Seconds())
}
