package sheet

import (
	"slices"
	"strings"
)

// joinList puts a list into one cell. An entry that holds a separator is quoted.
func joinList(entries []string) string {
	quoted := slices.Clone(entries)
	for i, entry := range entries {
		if strings.ContainsAny(entry, ";,\"\r\n") {
			quoted[i] = `"` + strings.ReplaceAll(entry, `"`, `""`) + `"`
		}
	}
	return strings.Join(quoted, "; ")
}

// splitList takes a cell apart at semicolons and line breaks. Commas do for a cell without those,
// except in a person's name.
func splitList(cell string, people bool) []string {
	entries := splitAt(cell, ';')
	if len(entries) == 1 && (!people || strings.Count(cell, "@") > 1) {
		return splitAt(cell, ',')
	}
	return entries
}

func splitAt(cell string, separator byte) []string {
	records, err := parseRecords(cell, separator, MaxRows)
	if err != nil {
		return []string{cell}
	}
	var entries []string
	for _, r := range records {
		for _, entry := range r.cells {
			if entry = strings.TrimSpace(entry); entry != "" && !slices.Contains(entries, entry) {
				entries = append(entries, entry)
			}
		}
	}
	return entries
}
