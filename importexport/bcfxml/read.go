package bcfxml

import (
	"fmt"
	"io"
	"path"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"

	"bcfhub/domain"
)

// ReadOptions are the settings of Read. The zero value works.
type ReadOptions struct {
	Limits Limits
	// Put stores a snapshot, bitmap or document. It is called from several goroutines, at most once
	// for an entry, and must read to the end. If it is nil, the bytes are only hashed.
	Put func(io.Reader) (domain.Blob, error)
}

// reader holds what all topics of an archive share.
type reader struct {
	*container
	ReadOptions
	version string

	xmlBytes atomic.Int64
	failure  atomic.Pointer[error]
}

// Read reads a whole archive. A topic that cannot be read is left out with a warning. The error is
// domain.Invalid for a file that is not BCF, domain.TooLarge for one past a limit, or that of Put.
//
// Every GUID in the result is well formed and unique in its scope. A related topic, a comment
// replied to or a referenced document need not be in the archive.
func Read(r io.ReaderAt, size int64, options ReadOptions) (*domain.Archive, error) {
	archive, _, err := read(r, size, options)
	return archive, err
}

func read(file io.ReaderAt, size int64, options ReadOptions) (*domain.Archive, *container, error) {
	options.Limits = options.Limits.withDefaults()
	if options.Put == nil {
		options.Put = digest
	}
	r := &reader{ReadOptions: options}
	c, warnings, err := unzip(watchedFile{file, r.stop}, size, options.Limits)
	if err != nil {
		r.stop(err)
		return nil, nil, *r.failure.Load()
	}
	r.container = c
	markups, versions := c.named("markup.bcf"), c.named("bcf.version")
	switch {
	case len(versions) > 0:
		c.root = path.Dir(shallowest(versions).name)
	case len(markups) > 0:
		c.root = path.Dir(path.Dir(shallowest(markups).name))
	case len(c.entries) > 0:
		return nil, nil, otherZip(c)
	}
	archive := &domain.Archive{Warnings: warnings}
	r.readProject(archive, markups)
	gather(archive, r.readTopics(markups))
	if err := r.failure.Load(); err != nil {
		return nil, nil, *err
	}
	r.reportUnused(archive)
	if len(markups) == 0 {
		archive.Warnings = append(archive.Warnings, domain.Warning{Message: "the archive holds no topic: no folder in it has a markup.bcf"})
	}
	return archive, c, nil
}

func shallowest(entries []*entry) *entry {
	best := entries[0]
	for _, e := range entries {
		if strings.Count(e.name, "/") < strings.Count(best.name, "/") {
			best = e
		}
	}
	return best
}

// stop refuses the whole archive.
func (r *reader) stop(err error) { r.failure.CompareAndSwap(nil, &err) }

func (r *reader) stopped() bool { return r.failure.Load() != nil }

// spend counts XML each time that it is taken in, since many viewpoints can name one entry.
func (r *reader) spend(bytes int) {
	if r.xmlBytes.Add(int64(bytes)) > r.Limits.TotalXMLBytes {
		r.stop(tooLarge("max-total-xml-size", "The archive holds more than %s of XML", byteCount(r.Limits.TotalXMLBytes)))
	}
}

// recordBytes is the least that a comment, viewpoint, header file or reference is counted as. Real
// ones are about as long; a million empty ones would take far more memory than their XML.
const recordBytes = 200

// folderResult is what one topic folder gave.
type folderResult struct {
	markup    string
	topic     *domain.Topic // nil if it is broken
	documents []domain.Document
	warningList
}

func (r *reader) readTopics(markups []*entry) []folderResult {
	results := make([]folderResult, len(markups))
	var next atomic.Int64
	var workers sync.WaitGroup
	// More workers than cores, because Put waits for a disk; not many, because each holds a tree.
	for range min(len(markups), runtime.GOMAXPROCS(0)+2, 8) {
		workers.Go(func() {
			defer func() { // no caller can recover for this goroutine
				if cause := recover(); cause != nil {
					r.stop(fmt.Errorf("read a topic: %v\n%s", cause, debug.Stack()))
				}
			}()
			for i := next.Add(1) - 1; i < int64(len(markups)) && !r.stopped(); i = next.Add(1) - 1 {
				r.readFolder(markups[i], &results[i])
			}
		})
	}
	workers.Wait()
	return results
}

// gather joins the folders' results in the order of the archive. Of topics that share a GUID, the
// one in the folder of that name keeps it.
func gather(archive *domain.Archive, results []folderResult) {
	owners, guids, documents := map[string]*domain.Topic{}, guidSet{}, map[string]bool{}
	for _, f := range results {
		if t := f.topic; t != nil && (owners[t.GUID] == nil || folderGUID(f.markup) == t.GUID) {
			owners[t.GUID], guids[t.GUID] = t, 1
		}
	}
	for _, d := range archive.Documents {
		documents[d.GUID] = true
	}
	for _, f := range results {
		guid := folderGUID(f.markup)
		switch t := f.topic; {
		case t == nil:
		case owners[t.GUID] != t && reflect.DeepEqual(owners[t.GUID], t):
			f.add(f.markup, 0, "the topic is in the archive twice; this copy is left out")
		default:
			if shared := t.GUID; owners[shared] != t {
				t.GUID = guids.claim(shared, func() []string { return []string{"topic", path.Base(path.Dir(f.markup))} })
				f.add(f.markup, 0, "another topic has the Guid "+shared+"; this one gets "+t.GUID)
			}
			guid, archive.Topics = t.GUID, append(archive.Topics, t)
		}
		for _, w := range f.all() {
			w.Topic = guid
			archive.Warnings = append(archive.Warnings, w)
		}
		for _, d := range f.documents {
			if !documents[d.GUID] {
				documents[d.GUID], archive.Documents = true, append(archive.Documents, d)
			}
		}
	}
}

// folderGUID returns the GUID that an entry's folder is named by, or "".
func folderGUID(name string) string {
	if folder := path.Base(path.Dir(name)); isGUID(folder) {
		return domain.CanonicalGUID(folder)
	}
	return ""
}

// reportUnused names the entries that nothing refers to. Schemas are no content.
func (r *reader) reportUnused(archive *domain.Archive) {
	var unused warningList
	for _, e := range r.entries {
		if !e.used.Load() && e.size > 0 && path.Ext(e.base()) != ".xsd" {
			unused.add(e.name, 0, "no topic that could be read refers to this entry; it is left out")
		}
	}
	archive.Warnings = append(archive.Warnings, unused.all()...)
}
