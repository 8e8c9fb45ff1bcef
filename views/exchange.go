package views

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bcfhub/domain"
)

// These keep the page of a huge import quick.
const (
	mostListed   = 100
	mostWarnings = 1000
)

// ExchangeLog is what the import and export page shows.
type ExchangeLog struct {
	Entries   []domain.Exchange
	Before    int64 // the ID below which the page starts, or 0
	More      bool
	Conflicts int   // how many are open
	MaxBytes  int64 // of one upload
}

// MappingField is the name of the form field that maps a value.
func MappingField(f domain.ForeignValue) string { return "map:" + string(f.Kind) + ":" + f.Value }

// UndoSummary puts the outcome of an undo into words.
func UndoSummary(u domain.UndoReport) string {
	return fmt.Sprintf("The import is undone: %s removed, %s put back.", count(u.Removed, "topic"), count(u.Reverted, "topic"))
}

func listed[T any](list []T) []T { return list[:min(len(list), mostListed)] }

func exchangeURL(ctx context.Context, x domain.Exchange, parts ...string) string {
	return here(ctx, append([]string{"exchange", strconv.FormatInt(x.ID, 10)}, parts...)...)
}

func numberURL(ctx context.Context, number int64) string {
	return here(ctx, "topics", strconv.FormatInt(number, 10))
}

func ownExchange(ctx context.Context, x domain.Exchange) bool {
	return x.Author == frame(ctx).User.Email
}

func canUndo(ctx context.Context, x domain.Exchange) bool {
	return !x.Export && x.Undone.IsZero() && x.Counts.Created+x.Counts.Updated > 0 &&
		(can(ctx, domain.Coordinator) || can(ctx, domain.Editor) && ownExchange(ctx, x))
}

func canDownload(ctx context.Context, x domain.Exchange) bool {
	return !x.File.IsZero() && (frame(ctx).Project.Access.SeesAll() || ownExchange(ctx, x))
}

func exchangeContent(n domain.ExchangeCounts) string {
	return count(n.Topics, "topic") + ", " + count(n.Comments, "comment") + ", " + count(n.Viewpoints, "viewpoint")
}

// importTotals is the reports of several files as one.
type importTotals struct {
	domain.ExchangeCounts
	topics    []domain.ImportedTopic
	conflicts []domain.MergeConflict
	warned    []domain.ImportReport
	repeats   []domain.Repeat
	stored    bool // false in a preview
}

func totalOf(reports ...domain.ImportReport) importTotals {
	var t importTotals
	for _, r := range reports {
		t.Created += r.Counts.Created
		t.Updated += r.Counts.Updated
		t.Unchanged += r.Counts.Unchanged
		t.Conflicts += r.Counts.Conflicts
		t.Warnings += r.Counts.Warnings
		t.topics, t.conflicts = append(t.topics, r.Topics...), append(t.conflicts, r.Conflicts...)
		t.repeats, t.stored = append(t.repeats, r.Repeats...), r.ID != 0
		if len(r.Warnings) > 0 {
			t.warned = append(t.warned, r)
		}
	}
	// Changes to what the project has deserve more attention than what is new.
	slices.SortStableFunc(t.topics, func(a, b domain.ImportedTopic) int {
		return strings.Compare(strconv.FormatBool(a.Created), strconv.FormatBool(b.Created))
	})
	return t
}

// importedChanges says what an import changes in a topic.
func importedChanges(t domain.ImportedTopic) string {
	var parts []string
	if !t.Created {
		for _, field := range t.Fields {
			parts = append(parts, fieldNamed(field).Label)
		}
	}
	if t.Landed {
		parts = slices.Insert(parts, 0, "By a merged topic's GUID")
	}
	if t.Comments > 0 {
		parts = append(parts, count(t.Comments, "comment"))
	}
	if t.Viewpoints > 0 {
		parts = append(parts, count(t.Viewpoints, "viewpoint"))
	}
	return strings.Join(parts, ", ")
}

// droppedRow is a file of a drop, with its report if it is a BCF file.
type droppedRow struct {
	domain.DroppedFile
	report *domain.ImportReport
}

// droppedRows leaves out the refused files.
func droppedRows(drop *domain.Drop, reports []domain.ImportReport) []droppedRow {
	var rows []droppedRow
	for _, file := range drop.Files {
		row := droppedRow{DroppedFile: file}
		if !file.Archive.IsZero() && len(reports) > 0 {
			row.report, reports = &reports[0], reports[1:]
		}
		if file.Refusal == "" {
			rows = append(rows, row)
		}
	}
	return rows
}

func mappingOf(unknown []domain.UnknownValue, people bool) []domain.UnknownValue {
	return slices.DeleteFunc(slices.Clone(unknown), func(u domain.UnknownValue) bool { return (u.Kind == domain.PersonValue) != people })
}
