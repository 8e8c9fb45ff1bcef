package bcfxml

import (
	"bytes"
	"crypto/rand"
	"encoding/xml"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"bcfhub/domain"
)

// manyTopics is the sample topic many times over, with 20 selected elements and a snapshot each.
func manyTopics(m *memory, topics, snapshotBytes int) *domain.Archive {
	archive, noise := sampleArchive(m), make([]byte, snapshotBytes)
	_, _ = rand.Read(noise)
	topic, view := archive.Topics[0], &archive.Topics[0].Viewpoints[0]
	view.Snapshot, view.Bitmaps = m.blob(samplePNG+string(noise)), nil
	for i := range 19 {
		view.Selection = append(view.Selection, domain.Component{IfcGUID: fmt.Sprintf("%022d", i), OriginatingSystem: "Modeller", AuthoringToolID: fmt.Sprint(i)})
	}
	for i := 1; i < topics; i++ {
		archive.Topics = append(archive.Topics, topic.Clone())
		archive.Topics[i].GUID = derive(fmt.Sprint(i))
	}
	return archive
}

func BenchmarkRead1000Topics(b *testing.B) {
	var m memory
	data, _ := m.write(b, V21, manyTopics(&m, 1000, 50<<10))
	b.ReportAllocs()
	for b.Loop() {
		if err := readError(data, ReadOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkWrite1000Topics(b *testing.B) {
	var m memory
	archive := manyTopics(&m, 1000, 50<<10)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Write(io.Discard, V21, archive, m.open); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkCarried(b *testing.B) {
	topic := manyTopics(new(memory), 1, 0).Topics[0]
	b.ReportAllocs()
	for b.Loop() {
		Carried(V21, topic)
	}
}

// BenchmarkParser sets building a tree against encoding/xml's bare tokens.
func BenchmarkParser(b *testing.B) {
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			if _, err := parse(decode([]byte(sampleView), nil), DefaultLimits(), nil); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("encoding-xml", func(b *testing.B) {
		for b.Loop() {
			decoder := xml.NewDecoder(strings.NewReader(sampleView))
			for _, err := decoder.RawToken(); err == nil; _, err = decoder.RawToken() {
				continue
			}
		}
	})
}

// BenchmarkMemoryBySnapshotSize reports what converting allocates with 1 MB snapshots, over what it
// does with 10 kB ones. The ratio should stay near 1.
func BenchmarkMemoryBySnapshotSize(b *testing.B) {
	var m memory
	small, _ := m.write(b, V21, manyTopics(&m, 100, 10<<10))
	large, _ := m.write(b, V21, manyTopics(&m, 100, 1<<20))
	allocated := func(data []byte) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, _, err := Convert(io.Discard, V30, bytes.NewReader(data), int64(len(data)), Limits{}); err != nil {
			b.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	var withSmall, withLarge float64
	for b.Loop() {
		withSmall, withLarge = withSmall+allocated(small), withLarge+allocated(large)
	}
	b.ReportMetric(withLarge/withSmall, "large/small")
}
