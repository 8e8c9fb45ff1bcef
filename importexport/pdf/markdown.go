package pdf

import (
	"regexp"

	"bcfhub/domain"
)

// markup is the Markdown that would be noise on paper. The rest is left as it was typed: most
// text comes from tools that know no Markdown, and in which 2*3*4 and <wall> mean themselves.
var markup = []struct {
	pattern *regexp.Regexp
	as      string
}{
	{regexp.MustCompile(`!\[([^\]\n]*)\]\([^)\s]+\)`), "[picture: $1]"},
	{regexp.MustCompile(`\[([^\]\n]*)\]\(` + domain.DocumentScheme + `[^)\s]+\)`), "[document: $1]"},
	{regexp.MustCompile(`\[([^\]\n]+)\]\((https?://[^)\s]+)\)`), "$1 ($2)"},
	{regexp.MustCompile(`\B\*\*(\S[^*\n]*)\*\*\B`), "$1"},
	{regexp.MustCompile("(?m)^```\\w*\\r?$"), ""},
	{regexp.MustCompile("`([^`\n]+)`"), "$1"},
	{regexp.MustCompile(`(?m)^#{2,6} +`), ""},
	{regexp.MustCompile(`(?m)^( *)[-*] +`), "$1• "},
}

func withoutMarkup(text string) string {
	for _, m := range markup {
		text = m.pattern.ReplaceAllString(text, m.as)
	}
	return text
}
