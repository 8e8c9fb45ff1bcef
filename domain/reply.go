package domain

import (
	"regexp"
	"slices"
	"strings"
)

// Reply is a comment with what a person sends along with it.
type Reply struct {
	Text    string
	ReplyTo string
	// Files have their Content in the blob store already.
	Files []Document
	// State, if set, is the state to move the topic to.
	State string
}

var markdownSigns = regexp.MustCompile("[\\\\\\[\\]*_`<&~]")

// Comment returns the reply's comment, which ends in a Markdown link to each file.
func (r Reply) Comment() Comment {
	lines := []string{strings.TrimRight(r.Text, " \t\r\n"), ""}
	for _, file := range r.Files {
		link := "[" + markdownSigns.ReplaceAllString(file.Filename, `\$0`) + "](" + DocumentScheme + file.GUID + ")"
		if file.Content.IsPicture() {
			link = "!" + link
		}
		lines = append(lines, link)
	}
	return Comment{Text: strings.Trim(strings.Join(lines, "\n"), "\n"), ReplyTo: r.ReplyTo}
}

// IsPicture tells whether a page can show the blob.
func (b Blob) IsPicture() bool {
	return slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp"}, b.MediaType)
}
