package web

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func wallNamed(name string) string {
	return "#1=IFCWALL('" + viewerWall(0) + "',$,'" + name + "',$,$,$,$,$,$);"
}

// addModel adds a revision with these instances to the project's one model, and returns its text.
func (b *plainBrowser) addModel(instances string) string {
	text := "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;" + instances + "ENDSEC;END-ISO-10303-21;"
	_, err := importexport.AddModel(b.t.Context(), b.store, domain.Operator(), b.project, importexport.ModelFile{Name: "a.ifc", Body: strings.NewReader(text)})
	b.check(err)
	return text
}

func TestEachRevisionIsDownloadedAsItWasSent(t *testing.T) {
	b := newPlainBrowser(t, domain.Viewer)
	first, second := b.addModel(wallNamed("Wall")), b.addModel(wallNamed("Partition"))
	var files []string
	for _, link := range regexp.MustCompile(`revisions/\d+/download`).FindAllString(b.get("models"), -1) {
		files = append(files, b.get(link))
	}
	if !slices.Equal(slices.Compact(files), []string{second, first}) {
		t.Errorf("the links give %q", files)
	}
	b.send("GET", "revisions/x/download", "", "", 404)
}

func TestChangesComeInPages(t *testing.T) {
	b := newPlainBrowser(t, domain.Viewer)
	var walls strings.Builder
	for i := range 121 {
		fmt.Fprintf(&walls, "#%d=IFCWALL('%s',$,'Wall',$,$,$,$,$,$);", i+1, viewerWall(i))
	}
	b.addModel(wallNamed("Wall"))
	b.addModel(walls.String())
	follow := func(page, pattern string) string {
		return b.get(html.UnescapeString(regexp.MustCompile(pattern).FindStringSubmatch(page)[1]))
	}
	page := follow(b.get("models"), `href="([^"]+/changes[^"]*)"`)
	b.reads(page, "1–100 of 120 Next")
	page = follow(page, `rel="next" href="([^"]+)"`)
	b.reads(page, "101–120 of 120 Previous")
	b.reads(follow(page, `rel="prev" href="([^"]+)"`), "1–100 of 120 Next")
}

func TestAnElementsTopicsShowTheirState(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	b.addModel(wallNamed("Wall"))
	gap := &domain.Topic{Title: "Gap", Status: "Open", Viewpoints: []domain.Viewpoint{{Selection: []domain.Component{{IfcGUID: viewerWall(0)}}}}}
	_, err := b.store.CreateTopic(t.Context(), domain.Operator(), b.project, gap)
	b.check(err)
	b.post("topics/bulk", "topic=4&set.state=Waiting", 200)
	b.reads(b.get("elements/"+viewerWall(0)), "#4 Gap Waiting")
	revision := regexp.MustCompile(`revisions/(\d+)/`).FindStringSubmatch(b.get("models"))[1]
	b.reads(b.get("viewer/models/"+revision+"/elements/"+viewerWall(0)), "#4 Gap Waiting")
}
