package importexport_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/internal/corpus"
)

func (d desk) public(name string) []byte {
	file, err := os.ReadFile(corpus.Path(d, "corpus/"+name))
	d.ok(err)
	return file
}

func TestCorpusThroughTheDatabase(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	// One Python process compares all pairs: starting it is what takes time.
	compare := []string{"-c", `
import runpy, sys
lost = runpy.run_path(sys.argv[1])["lost"]
for before, after in zip(sys.argv[2::2], sys.argv[3::2]):
    for fact in lost(before, after):
        print(before, after, *fact)
`, corpus.Path(t, "tools/bcfdiff")}
	folder := t.TempDir()
	for i, row := range strings.Split(strings.TrimSpace(string(d.public("expected.tsv"))), "\n")[1:] {
		name, want, _ := strings.Cut(strings.TrimSpace(row), "\t")
		t.Run(name, func(t *testing.T) {
			d := deskOn(t, d.Store)
			d.send(d.public(name))
			var counts domain.ExchangeCounts
			snapshots := 0
			for _, topic := range d.topics() {
				counts.Hold(topic)
				snapshots += len(slices.DeleteFunc(topic.Viewpoints, func(v domain.Viewpoint) bool { return v.Snapshot.IsZero() }))
			}
			d.want("counts", fmt.Sprintf("%d\t%d\t%d\t%d", counts.Topics, counts.Comments, counts.Viewpoints, snapshots), want)
			d.sendInVain(d.public(name))
			for _, version := range []string{bcfxml.V21, bcfxml.V30} {
				out, path := d.export(version), filepath.Join(folder, fmt.Sprint(i, "-", version))
				d.ok(os.WriteFile(path, out, 0o600))
				compare = append(compare, corpus.Path(t, "corpus/"+name), path)
				d.sendInVain(out)
			}
			d.sendInVain(d.export(bcfxml.V20))
		})
	}
	if lost, err := exec.Command("python3", compare...).CombinedOutput(); err != nil || len(lost) > 0 {
		t.Errorf("bcfdiff: %v\n%s", err, lost)
	}
}

func TestCorpusRevisionsEndAlikeInAnyOrder(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	for _, order := range []string{"123", "132", "213", "231", "312", "321"} {
		d := deskOn(t, store)
		for _, revision := range order {
			d.send(d.public(fmt.Sprintf("revisions/TestTopicsV%c.bcf", revision)))
		}
		last := d.unpack(d.public("revisions/TestTopicsV3.bcf")).Topics
		d.want("topics", len(d.topics()), len(last))
		for _, want := range last {
			got, err := store.Topic(d.Context(), d.Actor, d.ProjectID, domain.ByGUID(want.GUID))
			d.ok(err)
			got.Number = 0
			d.want("order "+order, domain.JSONText(got), domain.JSONText(want))
		}
		if order == "123" {
			d.want("conflicts in the right order", len(d.conflicts()), 0)
		}
	}
}
