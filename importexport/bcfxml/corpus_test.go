package bcfxml

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/internal/corpus"
)

type corpusFile struct {
	name, path, counts string
	data               []byte
}

func corpusFiles(t testing.TB) []corpusFile {
	t.Helper()
	table, err := os.ReadFile(corpus.Path(t, "corpus/expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	var all []corpusFile
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		name, counts, _ := strings.Cut(strings.TrimSpace(row), "\t")
		f := corpusFile{name: name, path: corpus.Path(t, "corpus/"+name), counts: counts}
		if f.data, err = os.ReadFile(f.path); err != nil {
			t.Fatal(err)
		}
		all = append(all, f)
	}
	return all
}

func counts(archive *domain.Archive) string {
	var comments, viewpoints, snapshots int
	for _, topic := range archive.Topics {
		comments, viewpoints = comments+len(topic.Comments), viewpoints+len(topic.Viewpoints)
		for _, v := range topic.Viewpoints {
			if !v.Snapshot.IsZero() {
				snapshots++
			}
		}
	}
	return fmt.Sprintf("%d\t%d\t%d\t%d", len(archive.Topics), comments, viewpoints, snapshots)
}

func TestCorpusReadsWithTheExpectedCounts(t *testing.T) {
	t.Parallel()
	for _, f := range corpusFiles(t) {
		var m memory
		archive := m.read(t, f.data)
		if got := counts(archive); got != f.counts {
			t.Errorf("%s: topics, comments, viewpoints and snapshots are %s, want %s", f.name, got, f.counts)
		}
		same(t, "second reading of "+f.name, m.read(t, f.data), archive)
	}
}

// diffPairs runs bcfdiff's comparison on many pairs of files in one process.
const diffPairs = `
import runpy, sys
lost = runpy.run_path(sys.argv[1])["lost"]
for before, after in zip(sys.argv[2::2], sys.argv[3::2]):
    for fact in lost(before, after):
        print(before, *fact[1:], sep="\t")
`

func TestCorpusExportsLoseNothingAndAreValid(t *testing.T) {
	t.Parallel()
	for _, version := range writableVersions {
		t.Run(version, func(t *testing.T) {
			t.Parallel()
			dir, exports := t.TempDir(), map[string][]byte{}
			args := []string{"-c", diffPairs, corpus.Path(t, "tools/bcfdiff")}
			for i, f := range corpusFiles(t) {
				var m memory
				exports[f.name] = m.roundTrip(t, version, m.read(t, f.data))
				after := filepath.Join(dir, fmt.Sprint(i))
				if err := os.WriteFile(after, exports[f.name], 0o600); err != nil {
					t.Fatal(err)
				}
				args = append(args, f.path, after)
			}
			validate(t, version, exports)
			output, err := exec.Command(program(t, "python3"), args...).CombinedOutput()
			if err != nil {
				t.Fatalf("bcfdiff: %v\n%s", err, output)
			}
			for line := range strings.Lines(string(output)) {
				if version != V20 || !strings.Contains(line, "\tDueDate\t") && !strings.Contains(line, "\tStage\t") {
					t.Errorf("lost: %s", line)
				}
			}
		})
	}
}
