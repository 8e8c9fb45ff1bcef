package ifc

import (
	"strings"
	"testing"
)

func TestStringEscapes(t *testing.T) {
	for written, want := range map[string]string{
		`it''s`:                  "it's",
		`a\\b`:                   `a\b`,
		`\S\Drger`:               "Ärger",
		`\S\' 3`:                 "§ 3",
		`\S\'' 3`:                "§ 3",
		`see \S\'`:               "see §",
		`\PE\\S\4\S\^\S\\`:       "Дом",
		`\X\E9t\X\E9`:            "été",
		`\X\80`:                  "€",
		`\X2\58C1004120AC\X0\!`:  "壁A€!",
		`\X2\D83DDE00\X0\`:       "😀",
		`\X4\0001F600\X0\`:       "😀",
		`\X2\00e9\X0\`:           "é",
		"\\X2\\00\r\nE9\\X0\\":   "é",
		`\X2\D83D\X0\`:           "\ufffd",
		`a\X\00b\X2\0000\X0\`:    "ab",
		`one\X\0Atwo`:            "one\ntwo",
		`C:\Models\Xeno\a.ifc`:   `C:\Models\Xeno\a.ifc`,
		`C:\S\`:                  `C:\S\`,
		"Straße":                 "Straße",
		"Stra\xdfe \x96 1":       "Straße – 1",
		strings.Repeat("é", 600): strings.Repeat("é", 250) + "…",
	} {
		index, _ := mustRead(t, houseWith("#100=IFCWALL('Text',$,'"+written+"',$,$,$,$,'tag',$);"))
		if got := index.Elements[len(index.Elements)-1]; got.Name != want || got.Tag != "tag" {
			t.Errorf("%s: got %q with tag %q, want %q", written, got.Name, got.Tag, want)
		}
	}
}
