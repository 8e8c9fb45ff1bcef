package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/importexport/ifc"
)

// smallBCF writes a 2.1 file with one untitled topic and returns its path.
func smallBCF(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "review.bcf")
	archive := &domain.Archive{ProjectName: "Depot\nTopics 9", Topics: []*domain.Topic{
		{GUID: domain.NewGUID(), Comments: []domain.Comment{{GUID: domain.NewGUID(), Text: "Look."}}},
	}}
	err := writeFile(path, func(w io.Writer) error {
		_, err := bcfxml.Write(w, bcfxml.V21, archive, nil)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func inspectWith(t *testing.T, args ...string) (string, error) {
	t.Helper()
	var command inspectCommand
	if _, err := kong.Must(&command).Parse(args); err != nil {
		return "", err
	}
	var out bytes.Buffer
	err := command.print(t.Context(), &out)
	return out.String(), err
}

func TestInspectPrintsCountsAndWarnings(t *testing.T) {
	path := smallBCF(t)
	text, err := inspectWith(t, path)
	for _, want := range []string{"Version     2.1\n", "Project     Depot Topics 9\n", "Comments    1\n", "markup.bcf, line 3: the topic has no title\n"} {
		if err != nil || !strings.Contains(text, want) {
			t.Errorf("%q is not in %q (%v)", want, text, err)
		}
	}
	text, _ = inspectWith(t, path, "--full")
	var found inspection
	if err := json.Unmarshal([]byte(text), &found); err != nil || found.Topics != 1 || found.Content.Topics[0].Comments[0].Text != "Look." {
		t.Errorf("got %s (%v)", text, err)
	}
}

func TestInspectNamesCauseAndCure(t *testing.T) {
	path := smallBCF(t)
	t.Setenv("BCFHUB_MAX_XML_DEPTH", "2")
	for want, args := range map[string][]string{
		"larger than 512 bytes. Export":   {path, "--max-archive-size=0.5kB"},
		"or raise --max-xml-depth":        {path},
		`"much" is no size`:               {path, "--max-xml-size=much"},
		`"0" is no count`:                 {path, "--max-entries=0"},
		"there is no such file":           {path + "x"},
		"is a folder":                     {filepath.Dir(path)},
		"inspect.go: This is not a BCF f": {"inspect.go"},
	} {
		if _, err := inspectWith(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestLimitFlagsDefaultToTheReadersLimits(t *testing.T) {
	var flags limitFlags
	if _, err := kong.Must(&flags).Parse(nil); err != nil || flags.limits() != bcfxml.DefaultLimits() {
		t.Errorf("got %+v (%v), want %+v", flags.limits(), err, bcfxml.DefaultLimits())
	}
	var models modelLimitFlags
	if _, err := kong.Must(&models).Parse(nil); err != nil || models.limits() != ifc.DefaultLimits() {
		t.Errorf("got %+v (%v), want %+v", models.limits(), err, ifc.DefaultLimits())
	}
}

func TestConvertReplacesItsOutputOnlyOnSuccess(t *testing.T) {
	path := smallBCF(t)
	if err := (&convertCommand{File: path, Format: "bcf-3.0", Output: path}).Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := (&convertCommand{File: "convert.go", Format: "bcf-2.0", Output: path}).Run(t.Context()); err == nil {
		t.Error("a Go file was converted")
	}
	if text, err := inspectWith(t, path); err != nil || !strings.Contains(text, "Version     3.0\n") {
		t.Errorf("got %q (%v), want the 3.0 file", text, err)
	}
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}
