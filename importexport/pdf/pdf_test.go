package pdf

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
)

func sample(topics int) *domain.Report {
	r := &domain.Report{
		Project: &domain.Project{Name: "Tower", Extensions: domain.DefaultExtensions()}, Title: "Minutes", Introduction: "Present: **all** trades",
		Filter: []string{"Status is “Open”"}, Names: map[string]string{"site@example.org": "Site manager"}, At: time.Date(2030, 6, 1, 0, 0, 0, 0, time.UTC), Zone: time.UTC,
		Picture: func(domain.Blob, int) ([]byte, error) {
			var b bytes.Buffer
			err := jpeg.Encode(&b, image.NewGray(image.Rect(0, 0, 40, 30)), nil)
			return b.Bytes(), err
		},
	}
	for n := range int64(topics) {
		r.Topics = append(r.Topics, &domain.Topic{
			Number: n + 1, Title: fmt.Sprint("Łódź Δοκός Балка ", n), Status: "Open", AssignedTo: "Site@example.org", Due: r.At.AddDate(0, -1, 0),
			Viewpoints: []domain.Viewpoint{{Snapshot: domain.Blob{Hash: "a"}}, {Snapshot: domain.Blob{Hash: "b"}}},
			Comments:   []domain.Comment{{Text: strings.Repeat("A long remark. ", 20*int(n)) + "Last word 梁 20℃"}},
		})
	}
	return r
}

func write(t *testing.T, r *domain.Report) (*bytes.Buffer, []domain.Warning) {
	t.Helper()
	var file bytes.Buffer
	warnings, err := Write(&file, r)
	if err != nil {
		t.Fatal(err)
	}
	return &file, warnings
}

func TestReportAsAReaderSeesIt(t *testing.T) {
	const topics = 45
	file, warnings := write(t, sample(topics))
	if len(warnings) != 1 || !strings.Contains(warnings[0].Message, "include 梁.") {
		t.Errorf("warnings: %v", warnings)
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("reading the PDF back needs pdftotext, from Poppler")
	}
	read := exec.CommandContext(t.Context(), "pdftotext", "-layout", "-enc", "UTF-8", "-", "-")
	read.Stdin = file
	out, err := read.Output()
	if err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile(`[ \n]+`).ReplaceAllString(string(out), " ")
	pages := strings.Split(strings.TrimRight(text, "\f "), "\f")
	for _, part := range []string{"Minutes", "Present: all trades", "Status is “Open”", "□ stands for", fmt.Sprint("Page 1 of ", len(pages))} {
		if !strings.Contains(pages[0], part) {
			t.Errorf("the cover lacks %q: %s", part, pages[0])
		}
	}
	if n := strings.Count(text, "20°C"); n != topics {
		t.Errorf("%d of %d comments are printed to their end", n, topics)
	}
	entries := regexp.MustCompile(`(#\d+ Łódź Δοκός Балка \d+) Open Site manager 1 May 2030 (\d+)`).FindAllStringSubmatch(text, -1)
	if len(entries) != topics {
		t.Fatalf("the contents list %d topics: %s", len(entries), pages[1])
	}
	for _, entry := range entries {
		if n, _ := strconv.Atoi(entry[2]); !strings.Contains(pages[n-1], entry[1]+" Status") {
			t.Errorf("%s does not start on page %d", entry[1], n)
		}
	}
}

func TestReportWithoutTopics(t *testing.T) {
	if file, warnings := write(t, sample(0)); warnings != nil || !strings.Contains(file.String(), "/Count 1\n") {
		t.Errorf("want one page and no warning, got %v", warnings)
	}
}

func TestWrapKeepsAllWithinTheWidth(t *testing.T) {
	f, err := loadFonts()
	if err != nil {
		t.Fatal(err)
	}
	text := "short " + strings.Repeat("Ж", 200) + "\r\n\r\n\r\nand\tsome more words at the end"
	lines := f.wrap(text, plain, 80)
	for _, line := range lines {
		if f.width(line, plain) > 80 {
			t.Errorf("%q is too wide", line)
		}
	}
	if got, want := strings.ReplaceAll(strings.Join(lines, ""), " ", ""), strings.Join(strings.Fields(text), ""); got != want {
		t.Errorf("got %q", got)
	}
}
