package sheet_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport/sheet"
)

func project() *domain.Project {
	return &domain.Project{ID: "tower", Name: "Tower", Extensions: domain.DefaultExtensions(), Settings: domain.Settings{
		States: []domain.State{{Name: "Awaiting approval", Category: domain.CategoryResolved, Status: "Resolved"}},
		Custom: []domain.CustomField{
			{Key: "cost", Label: "Cost", Kind: domain.CustomNumber}, {Key: "seen", Label: "Inspected", Kind: domain.CustomDate},
			{Key: "own", Label: "Title", Kind: domain.CustomText},
		},
	}}
}

func try(file string, choices domain.SheetChoices, topics ...*domain.Topic) (*sheet.Result, error) {
	return sheet.Read(io.NewSectionReader(strings.NewReader(file), 0, int64(len(file))), sheet.ReadOptions{Project: project(), Choices: choices, Topics: topics})
}

func read(t *testing.T, file string, choices domain.SheetChoices, topics ...*domain.Topic) *sheet.Result {
	t.Helper()
	result, err := try(file, choices, topics...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// values gives some fields of each topic, with | between fields and / between topics.
func values(result *sheet.Result, fields ...string) string {
	var rows []string
	for _, topic := range result.Archive.Topics {
		var row []string
		for _, name := range fields {
			field, _ := project().Field(name)
			row = append(row, strings.TrimSuffix(field.Get(topic), "T00:00:00Z"))
		}
		rows = append(rows, strings.Join(row, "|"))
	}
	return strings.Join(rows, "/")
}

func want(t *testing.T, what string, got, wanted any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(wanted) {
		t.Errorf("%s: got %v, want %v", what, got, wanted)
	}
}

func wantIn(t *testing.T, what string, got any, part string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), part) {
		t.Errorf("%s: got %v, want it to hold %q", what, got, part)
	}
}
