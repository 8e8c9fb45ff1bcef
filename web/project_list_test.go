package web

import (
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestTheListOfProjectsMarksArchivedOnes(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	for _, archived := range []bool{true, false} {
		b.check(b.store.ArchiveProject(t.Context(), domain.Operator(), b.project, archived))
		if page := b.get("/"); !strings.Contains(page, "Depot") || strings.Contains(page, ">Archived<") != archived {
			t.Errorf("archived is %v, and the page is %s", archived, page)
		}
	}
}
