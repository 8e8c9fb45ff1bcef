//go:build unix

package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

// fasterReader measures both peers, once in a run, and returns the faster.
func (b *bench) fasterReader() *series {
	if b.readers == nil {
		readers := []*series{{name: "@parametricos/bcf-js"}, {name: "@thatopen/components"}}
		for range b.repeats(3) {
			for _, s := range readers {
				var found contents
				b.peer(s, &found, "read.mjs", s.name, b.archive(1000))
				expect(s.name, found, contentsOf(1000))
			}
		}
		b.readers = readers
	}
	show(b.readers...)
	if b.readers[1].median() < b.readers[0].median() {
		return b.readers[1]
	}
	return b.readers[0]
}

func benchRead(b *bench) {
	peer, ours := b.fasterReader(), &series{name: "bcfhub inspect"}
	for range b.repeats(9) {
		c := b.measure(hubBinary, "inspect", "--json", b.archive(1000))
		expect("inspect", decode[contents](c.Output), contentsOf(1000))
		ours.addProcess(c)
	}
	show(ours)
	b.atLeast("times as fast as the faster peer", ratio(peer, ours), 5)
}

func benchImport(b *bench) {
	peer, ours, disk := b.fasterReader(), &series{name: "bcfhub import"}, &series{name: "the disk alone: write and sync the file twice"}
	content := must(os.ReadFile(b.archive(1000)))
	for range b.repeats(5) {
		h, project := b.emptyHub()
		h.importArchive(ours, project, 1000)
		// An import keeps the file, for its log, and the snapshots in it.
		disk.time(func() {
			file := must(os.Create(filepath.Join(h.data, "copy")))
			must(file.Write(content))
			must(file.Write(content))
			check(file.Sync())
			check(file.Close())
		})
		h.close()
	}
	show(ours, disk)
	b.atMost("times the faster peer's parse", ratio(ours, peer), 1)
}

func (h *hub) importArchive(s *series, project string, topics int) {
	c := h.cli("import", "--project", project, h.archive(topics))
	if want := fmt.Sprintf("created %d, updated 0, unchanged 0, conflicts 0, warnings 0", topics); !strings.Contains(string(c.Output), want) {
		check(fmt.Errorf("the import says %q, not %q", c.Output, want))
	}
	expect("topics stored", must(h.store.CountTopics(h.ctx, domain.Operator(), project, domain.Expr{})), topics)
	s.addProcess(c)
}

func benchLarge(b *bench) {
	var imports, exports [2]*series
	for i, topics := range []int{1000, 10_000} {
		imports[i], exports[i] = &series{name: fmt.Sprint("import ", topics)}, &series{name: fmt.Sprint("export ", topics)}
		b.archive(topics)
		for range b.repeats(3) {
			h, project := b.emptyHub()
			h.importArchive(imports[i], project, topics)
			path := filepath.Join(h.data, "export.bcf")
			exports[i].addProcess(h.cli("export", "--project", project, "--format", "bcf-2.1", "-o", path))
			checkExport(path, topics)
			h.close()
		}
	}
	show(imports[0], imports[1], exports[0], exports[1])
	b.atMost("import, times that of 1,000", ratio(imports[1], imports[0]), 11)
	b.atMost("export, times that of 1,000", ratio(exports[1], exports[0]), 11)
	b.atMost("peak memory in MB", megabytes(max(imports[1].peak, exports[1].peak)), 300)
}

// checkExport compares every topic's texts and snapshot with what went in.
func checkExport(path string, topics int) {
	file := must(os.Open(path))
	defer func() { _ = file.Close() }()
	archive := must(bcfxml.Read(file, must(file.Stat()).Size(), bcfxml.ReadOptions{}))
	expect("topics exported", len(archive.Topics), topics)
	for i, got := range archive.Topics {
		want := newTopic(i+1, topics)
		expect("an exported topic's text", got.GUID+got.SearchText(), want.GUID+want.SearchText())
		expect("its viewpoints", len(got.Viewpoints), 1)
		expect("its snapshot", got.Viewpoints[0].Snapshot.Hash, fmt.Sprintf("%x", sha256.Sum256(snapshot(want.GUID))))
	}
}
