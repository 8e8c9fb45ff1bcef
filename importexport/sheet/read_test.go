package sheet_test

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"bcfhub/domain"
	"bcfhub/importexport/sheet"
)

var auto domain.SheetChoices

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const plain = "Title,Status,Due date,Cost\nTür 5\" wide,Open,2030-12-31,1234.5\nCafé,Closed,2030-02-01,12\n"
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	for name, file := range map[string]string{
		"plain":              plain,
		"mark":               "\ufeff" + plain,
		"UTF-16 with tabs":   encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t")),
		"UTF-16, no mark":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
		"Windows-1252":       encode(charmap.Windows1252, plain),
		"one stray byte":     with("é", "\xe9"),
		"separate accents":   with("é", "e\u0301"),
		"terminal colours":   with("Café", "\x1b[32mCafé\x1b[0m"),
		"wrapped title":      with(`Tür 5" wide`, "\"Tür\n5\"\" wide\""),
		"old Mac":            with("\n", "\r"),
		"German Excel":       with("1234.5", "1.234,5", ",", ";", "2030-12-31", "31.12.2030", "2030-02-01", "01.02.30", "Title", "Titel", "Due date", "Fällig am"),
		"American Excel":     with("1234.5", `"$1,234.50"`, "2030-12-31", "12/31/2030", "2030-02-01", "2/1/2030 9:30 AM"),
		"named months":       with("2030-12-31", `"Tuesday, December 31st, 2030"`, "2030-02-01", "1-févr.-30"),
		"serial dates":       with("2030-12-31", "47848", "2030-02-01", "47515.5"),
		"separator line":     "sep=|\r\n" + with(",", "|"),
		"title rows":         "Issues, week 3\nTitle:,Tower\n\n" + plain + ",,,\n",
		"units":              with("Cost\n", "Cost (EUR)\n,,(date),[EUR]\n"),
		"padding and case":   with(",", " , ", "Open", "ＯＰＥＮ.", "Status", "STATUS"),
		"repeated headings":  with("Café", "Title,Status,Due date,Cost\nCafé"),
		"copied from a chat": "```csv\n" + plain + "```\n",
	} {
		want(t, name, values(read(t, file, auto), "title", "state", "due_date", "custom.cost"), `Tür 5" wide|Open|2030-12-31|1234.5/Café|Closed|2030-02-01|12`)
	}
}

func TestWhatIsAmbiguousIsAsked(t *testing.T) {
	for _, c := range []struct {
		file, asks string
		answer     domain.SheetChoices
		gives      string
	}{
		{"Title,Due\nA,01/02/2030", "1 February 2030 or 2 January 2030", domain.SheetChoices{Dates: "mdy"}, "A|2030-01-02|"},
		{"Title,Due,Inspected\nA,01/02/2030,13/01/2030\nB,,01/13/2030", "Row 2", domain.SheetChoices{Dates: "dmy"}, "A|2030-02-01|/B||"},
		{"Title;Cost\nA;1.234", "1.234 or 1234", domain.SheetChoices{Decimal: "comma"}, "A||1234"},
		{encode(charmap.Windows1251, "Title\nБалка"), "not UTF-8", domain.SheetChoices{Encoding: "windows-1251"}, "Балка||"},
		{encode(charmap.Windows1250, "Title\nSłup"), "not UTF-8", domain.SheetChoices{Encoding: "windows-1250"}, "Słup||"},
		{encode(simplifiedchinese.GBK, "Title\n风管碰撞"), "not UTF-8", domain.SheetChoices{Encoding: "gbk"}, "风管碰撞||"},
		{"Τίτλος,Προθεσμία\nΔοκός,2030-01-02", "No column", domain.SheetChoices{Columns: map[string]string{"τιτλος": "title", "B": "Due date"}}, "Δοκός|2030-01-02|"},
	} {
		open := read(t, c.file, auto)
		wantIn(t, "question", open.Reading.Refusal, c.asks)
		want(t, "topics before the answer", len(open.Archive.Topics), 0)
		want(t, c.asks, values(read(t, c.file, c.answer), "title", "due_date", "custom.cost"), c.gives)
	}
}

func TestBadCellsAndRowsAreNamed(t *testing.T) {
	result := read(t, "Title,Due,Cost,Mood\nA,31/02/2030,3 km,calm\nB,#REF!,NaN\nC, D,,,x\n,2030-01-01,\n", auto)
	want(t, "topics", values(result, "title", "due_date", "custom.cost"), "A||/B||")
	want(t, "fields of a row with bad cells", result.Rows[result.Archive.Topics[0].GUID].Fields, "[title]")
	for _, part := range []string{"D Mood", `"31/02/2030" is not a date`, `"3 km" is not a number`, "Row 3: Column B", `"NaN"`, "Row 4: This row", "Row 5: This row"} {
		wantIn(t, "warnings", result.Archive.Warnings, part)
	}
}

func TestRefusals(t *testing.T) {
	for file, part := range map[string]string{
		"":                   "empty",
		"Title\nA\n\"B\nC\n": "Row 3 opens a quotation mark",
		"\xd0\xcf\x11\xe0":   "old .xls format",
		"PK\x03\x04broken":   "cut off",
		"<html><table>":      "is none",
		"Title" + strings.Repeat("\nA", sheet.MaxRows+1): "100000 rows",
	} {
		_, err := try(file, auto)
		wantIn(t, "error", err, part)
	}
	for part, choices := range map[string]domain.SheetChoices{
		"dmy or mdy": {Dates: "ymd"}, "not an encoding": {Encoding: "klingon"}, "Row 9 is empty": {HeaderRow: 9},
		"no column": {Columns: map[string]string{"Z": "title"}}, "not a field": {Columns: map[string]string{"A": "restricted_to"}},
	} {
		_, err := try("Title\nA", choices)
		wantIn(t, "error", err, part)
	}
}

func TestColumnsPastTheLimitAreRefusedUnlessEmpty(t *testing.T) {
	commas := strings.Repeat(",", 256)
	want(t, "empty columns", values(read(t, "Title,Status"+commas+"\nA,Open"+commas, auto), "title"), "A")
	workbook := func(cell string) string {
		book := excelize.NewFile()
		_ = book.SetSheetCol("Sheet1", "A1", &[]any{"Title", "A"})
		_ = book.SetCellStr("Sheet1", cell, "More")
		file, _ := book.WriteToBuffer()
		return file.String()
	}
	for row, files := range map[string][]string{
		"row 1": {"Title" + commas + "More\nA", workbook("IW1")},
		"row 2": {"Title,Status\nA" + commas + "More", workbook("IW2")},
	} {
		for _, file := range files {
			_, err := try(file, auto)
			wantIn(t, "error", err, "256 columns, and "+row)
		}
	}
}

func TestRowsFindTheirTopics(t *testing.T) {
	duct, door := &domain.Topic{GUID: domain.NewGUID(), Number: 1, Title: "Duct"}, &domain.Topic{GUID: domain.NewGUID(), Number: 2, Title: "Door"}
	meant := func(file string, choices domain.SheetChoices) (titles []string) {
		for _, topic := range read(t, file, choices, duct, door).Archive.Topics {
			titles = append(titles, map[string]string{duct.GUID: "duct", door.GUID: "door"}[topic.GUID]+".")
		}
		return titles
	}
	want(t, "numbers alone", meant("No,Status\n#2,Closed\n1.0,Open\n7,Open", auto), "[door. duct.]")
	want(t, "a GUID outweighs a number", meant("No,GUID,Title\n1,{"+strings.ToUpper(door.GUID)+"},Gate", auto), "[door.]")
	want(t, "our numbers", meant("No,Title\n1,duct\n2,Door\n3,New", auto), "[duct. door. .]")
	want(t, "a list's own numbers", meant("No,Title\n1,Roof\n2,Stair", auto), "[. .]")
	asked := read(t, "No,Title,Due\n1,Roof,01/02/2030", auto, duct)
	want(t, "a list's own numbers, while a question is open", asked.Reading.Columns[0].Field, "reference")
	want(t, "numbers that are said to be ours", meant("No,Title\n1,Roof", domain.SheetChoices{Columns: map[string]string{"No": "number"}}), "[duct.]")
}
