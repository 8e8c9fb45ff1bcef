package domain

import "fmt"

// Archive is the content of one exchanged file. Bytes are not held: they are named as Blobs.
type Archive struct {
	Version     string // "1.0", "2.0", "2.1" or "3.0"
	ProjectID   string
	ProjectName string
	Extensions  Extensions
	Unknown     *Unknown // from the files at the archive's root
	Topics      []*Topic
	Documents   []Document
	Warnings    []Warning
}

// Warning tells of something in a file that was mended, moved or left out.
type Warning struct {
	Entry   string `json:"entry,omitempty"` // the file inside the archive
	Line    int    `json:"line,omitempty"`
	Topic   string `json:"topic_guid,omitempty"`
	Message string `json:"message"`
}

func (w Warning) String() string {
	switch {
	case w.Entry != "" && w.Line > 0:
		return fmt.Sprintf("%s, line %d: %s", w.Entry, w.Line, w.Message)
	case w.Entry != "":
		return w.Entry + ": " + w.Message
	case w.Topic != "":
		return "topic " + w.Topic + ": " + w.Message
	}
	return w.Message
}
