//go:build unix

package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"bcfhub/importexport/ifc"
)

// globalIDs stands for a model's GlobalIds: their number, and the hash of their sorted lines.
type globalIDs struct {
	Count  int
	Digest string
}

func benchIFC(b *bench) {
	models := b.schependomlaan()
	if len(models) == 0 {
		return
	}
	path := b.federation(models, 200e6)
	peer := &series{name: "web-ifc: open, and list the products' GlobalIds"}
	reader, whole := &series{name: "the indexer, with all property sets"}, &series{name: "bcfhub model add: that, stored and in PostgreSQL"}
	for range b.repeats(3) {
		var want globalIDs
		b.peer(peer, &want, "ifc.mjs", path)
		c := b.measure(must(os.Executable()), "child-ifc", path)
		expect("the GlobalIds", decode[globalIDs](c.Output), want)
		reader.addProcess(c)

		h, project := b.emptyHub()
		c = h.cli("model", "add", "--project", project, path)
		expect("all elements stored", strings.Contains(string(c.Output), fmt.Sprintf(" %d elements", want.Count)), true)
		whole.addProcess(c)
		h.close()
	}
	show(peer, reader, whole)
	b.atLeast("the indexer, times as fast", ratio(peer, reader), 2)
	note("with storing, times as fast", ratio(peer, whole))
	b.atMost("peak memory in MB", megabytes(max(reader.peak, whole.peak)), megabytes(must(os.Stat(path)).Size()))
}

// indexChild does what adding a model does before it stores anything.
func indexChild(args []string) error {
	file, err := os.Open(args[0])
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	index, err := ifc.Read(file, info.Size(), ifc.Limits{})
	if err != nil {
		return err
	}
	for _, err := range index.Sets {
		if err != nil {
			return err
		}
	}
	ids := make([]string, len(index.Elements))
	for i, e := range index.Elements {
		ids[i] = e.GlobalID
	}
	slices.Sort(ids)
	return json.NewEncoder(os.Stdout).Encode(globalIDs{len(ids), fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(ids, "\n"))))})
}
