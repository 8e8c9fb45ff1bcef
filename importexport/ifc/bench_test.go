package ifc

import (
	"os"
	"testing"
)

// BenchmarkRead indexes the file that BCFHUB_BENCH_IFC names, and decodes all its property sets.
func BenchmarkRead(b *testing.B) {
	file, err := os.Open(os.Getenv("BCFHUB_BENCH_IFC"))
	if err != nil {
		b.Skip("set BCFHUB_BENCH_IFC to an IFC file")
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		index, err := Read(file, info.Size(), Limits{})
		if err != nil {
			b.Fatal(err)
		}
		for _, err := range index.Sets {
			if err != nil {
				b.Fatal(err)
			}
		}
		b.SetBytes(index.Header.PlainSize)
	}
}

// BenchmarkPrints takes the prints of the same file, which must not be zipped and is taken to be in millimetres.
func BenchmarkPrints(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		file, err := os.Open(os.Getenv("BCFHUB_BENCH_IFC"))
		if err != nil {
			b.Skip("set BCFHUB_BENCH_IFC to an IFC file")
		}
		prints, err := Prints(file, 0.001, Limits{})
		if _ = file.Close(); err != nil {
			b.Fatal(err)
		}
		var packed []byte
		for p := range prints {
			packed = p.Pack(packed[:0])
		}
	}
}
