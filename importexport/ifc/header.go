package ifc

import (
	"bytes"
	"strings"
	"time"

	"bcfhub/domain"
)

// startsAsSTEP looks for the opening line behind any blank space and comments.
func startsAsSTEP(head []byte) bool {
	for head = trimLeft(head); hasPrefix(head, "/*"); head = trimLeft(head) {
		_, head, _ = bytes.Cut(head, []byte("*/"))
	}
	return hasPrefix(head, "ISO-10303-21")
}

// foreignFile names what a file is instead of IFC.
func foreignFile(head []byte) error {
	head = trimLeft(head[:min(len(head), 2048)])
	switch {
	case len(head) == 0:
		return domain.Errorf(domain.Invalid, "The file is empty. Export the model again.")
	case head[0] == '<' && bytes.Contains(bytes.ToLower(head), []byte("ifc")):
		return domain.Errorf(domain.Invalid, "This looks like ifcXML, which the hub does not read. Export the model as .ifc or .ifczip.")
	}
	return domain.Errorf(domain.Invalid, "This is not an IFC file: it does not start with ISO-10303-21. Export the model as .ifc or .ifczip.")
}

// readHeaderEntity notes FILE_NAME and FILE_SCHEMA.
func readHeaderEntity(header *domain.ModelHeader, statement value) {
	keyword, parameters, _ := statement.typed()
	a := splitAttributes(parameters, 0)
	switch strings.ToUpper(string(keyword)) {
	case "FILE_NAME":
		header.SavedAs = clean([]byte(domain.BaseName(filePath(a[0]))), maxName)
		header.Date = parseTimestamp(a[1].name())
		if header.Application = strings.TrimSpace(a[5].name()); header.Application == "" {
			header.Application = strings.TrimSpace(a[4].name())
		}
	case "FILE_SCHEMA":
		_, names, _ := a[0].typed()
		first, _ := cutValue(names)
		header.Schema = strings.ToUpper(strings.TrimSpace(first.name()))
	}
}

// filePath keeps the folders of C:\P\S\a.ifc from being taken for escapes.
func filePath(v value) string {
	if i := bytes.LastIndexByte(v, '\\'); i > 0 && bytes.Contains(v, []byte(`:\`)) && !bytes.Contains(v, []byte(`\\`)) && !bytes.Contains(v, []byte(`\X`)) {
		return decodeString(bytes.TrimSuffix(v[i+1:], []byte("'")), maxText)
	}
	return v.text()
}

func parseTimestamp(s string) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", time.DateTime, time.DateOnly} {
		if t, err := time.Parse(layout, strings.TrimSpace(s)); err == nil && t.Year() > 1 && t.Year() < 9999 {
			return domain.Instant(t)
		}
	}
	return time.Time{}
}

func checkSchema(schema string) error {
	switch {
	case strings.HasPrefix(schema, "IFC2X3"), strings.HasPrefix(schema, "IFC4"):
		return nil
	case schema == "":
		return domain.Errorf(domain.Invalid, "The file's header names no schema. Export the model again as IFC2X3, IFC4 or IFC4X3.")
	case strings.HasPrefix(schema, "IFC"):
		return domain.Errorf(domain.Invalid, "The file is %s, which the hub does not read. Export the model as IFC2X3, IFC4 or IFC4X3.", schema)
	}
	return domain.Errorf(domain.Invalid, "This is a STEP file of the schema %s, not IFC. Export the model as IFC2X3, IFC4 or IFC4X3.", schema)
}
