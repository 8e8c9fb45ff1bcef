package bcfxml

import (
	"io"
	"path"
	"strings"

	"bcfhub/domain"
)

const wantBCF = "Choose a .bcf or .bcfzip file as a BIM tool exports it."

func notBCF(seems, cure string) error {
	return domain.Errorf(domain.Invalid, "This is not a BCF file: %s. %s", seems, cure)
}

var signatures = []struct{ start, what string }{
	{"%PDF", "a PDF document"},
	{"\x89PNG", "a PNG image"},
	{"\xFF\xD8\xFF", "a JPEG image"},
	{"GIF8", "a GIF image"},
	{"Rar!", "a RAR archive"},
	{"7z\xBC\xAF", "a 7-Zip archive"},
	{"\x1F\x8B", "a gzip archive"},
	{"\xD0\xCF\x11\xE0", "a Revit model or an older Office document"},
	{"AC10", "a DWG drawing"},
}

// notZip says what a file that cannot be opened as a zip seems to be.
func notZip(r io.ReaderAt, size int64) error {
	head := make([]byte, max(0, min(size, 1024)))
	n, _ := r.ReadAt(head, 0)
	raw := string(head[:n])
	for _, s := range signatures {
		if strings.HasPrefix(raw, s.start) {
			return notBCF("it seems to be "+s.what, wantBCF)
		}
	}
	text := strings.ToLower(strings.TrimSpace(decode(head[:n], func(int, string, ...any) {})))
	switch {
	case n == 0:
		return notBCF("it is empty", "Export or download it again.")
	case strings.HasPrefix(raw, "PK\x03\x04"):
		return domain.Errorf(domain.Invalid, "The file starts like a BCF archive but is cut off or damaged. Export or download it again.")
	case strings.HasPrefix(text, "iso-10303-21"):
		return notBCF("it seems to be an IFC model", "Add it as a model instead.")
	case strings.Contains(text, "<markup"), strings.Contains(text, "<visualizationinfo"):
		return notBCF("it seems to be a single XML file from inside one", "Choose the whole archive, which holds a folder for each topic.")
	case strings.Contains(text, "<html"), strings.HasPrefix(text, "<!doctype html"):
		return notBCF("it seems to be a web page", "If it was downloaded, sign in at its source and download it again.")
	case strings.HasPrefix(text, "<"):
		return notBCF("it seems to be an XML document", wantBCF)
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "["):
		return notBCF("it seems to be JSON", wantBCF)
	case strings.IndexFunc(raw, func(r rune) bool { return r < '\t' }) < 0:
		return notBCF("it seems to be plain text", wantBCF)
	}
	return notBCF("it is not a zip archive", wantBCF)
}

// otherZip says what a zip with neither bcf.version nor a markup.bcf seems to be.
func otherZip(c *container) error {
	switch {
	case c.lookup(".", "xl/workbook.xml") != nil:
		return notBCF("it seems to be an Excel workbook", wantBCF)
	case c.lookup(".", "[Content_Types].xml") != nil, c.lookup(".", "mimetype") != nil:
		return notBCF("it seems to be an office document", wantBCF)
	}
	for _, e := range c.entries {
		if ending := path.Ext(e.base()); ending == ".bcf" || ending == ".bcfzip" {
			return notBCF("it is a zip archive with BCF files inside, such as "+quote(e.name), "Unpack it and choose those.")
		}
	}
	for _, e := range c.entries {
		if path.Ext(e.base()) == ".ifc" {
			return notBCF("it seems to be a zipped IFC model", "Add it as a model instead.")
		}
	}
	return notBCF("it is a zip archive with no bcf.version and no topic", wantBCF)
}
