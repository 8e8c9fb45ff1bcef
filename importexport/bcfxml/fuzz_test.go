package bcfxml

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"bcfhub/domain"
)

var fuzzLimits = Limits{UnpackedBytes: 1 << 20, TotalXMLBytes: 1 << 20}

// readAnything checks what must hold for any input.
func readAnything(t *testing.T, data []byte, version byte) {
	var m memory
	archive, err := Read(bytes.NewReader(data), int64(len(data)), ReadOptions{Limits: fuzzLimits, Put: m.put})
	if code := domain.CodeOf(err); code == domain.Invalid || code == domain.TooLarge {
		return
	} else if err != nil {
		t.Fatalf("an error that is not fit to show: %v", err)
	}
	legalStrings(t, reflect.ValueOf(archive))
	same(t, "second reading", m.read(t, data), archive)
	for _, topic := range archive.Topics {
		if err := topic.CheckUnique(); err != nil || !domain.IsGUID(topic.GUID) {
			t.Errorf("topic %q: %v", topic.GUID, err)
		}
	}
	for name, content := range unzipped(t, m.roundTrip(t, writableVersions[int(version)%3], archive)) {
		if strings.HasPrefix(content, declaration) && !strings.HasPrefix(name, "Files/") && !strings.HasPrefix(name, documentsFolder) && strings.Contains(name, ".bcf") {
			// encoding/xml knows fewer letters in names than XML 1.0 does today.
			if _, err := textByStandardLibrary(content); err != nil && !strings.Contains(err.Error(), "invalid XML name") {
				t.Errorf("%s is not well formed: %v", name, err)
			}
		}
	}
}

func legalStrings(t *testing.T, v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		if firstIllegal(v.String()) >= 0 {
			t.Errorf("%q left the reader", v.String())
		}
	case reflect.Pointer:
		legalStrings(t, v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			legalStrings(t, v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			legalStrings(t, v.Field(i))
		}
	}
}

func FuzzArchive(f *testing.F) {
	var m memory
	f.Add(sample().zip(), byte(1))
	f.Add(firstVersion(oldComment(topicID, 1, "A", "Open", "Error"), "").zip(), byte(0))
	for i, version := range writableVersions {
		data, _ := m.write(f, version, sampleArchive(&m))
		f.Add(data, byte(i))
	}
	f.Fuzz(readAnything)
}

// FuzzEntry changes one entry inside a sound zip, where a checksum would stop FuzzArchive.
func FuzzEntry(f *testing.F) {
	var m memory
	archives := []files{sample().edit("<Markup>", `<Markup xmlns:v="urn:v" v:a="1"><v:b>c<d/></v:b>`), firstVersion(oldComment(topicID, 1, "A", "Open", "Error"), "")}
	for _, version := range writableVersions {
		data, _ := m.write(f, version, sampleArchive(&m))
		archives = append(archives, unzipped(f, data))
	}
	for i, archive := range archives {
		for name, content := range archive {
			if strings.HasPrefix(content, "<") {
				f.Add(byte(i), name, content, byte(i+1))
			}
		}
	}
	f.Fuzz(func(t *testing.T, base byte, name, content string, version byte) {
		readAnything(t, archives[int(base)%len(archives)].with(strings.TrimRight(shorten(name, 500), "/"), content).zip(), version)
	})
}

// FuzzParser takes encoding/xml's word for what a document says, wherever both accept it.
func FuzzParser(f *testing.F) {
	f.Add(sampleMarkup)
	f.Add(`<!DOCTYPE a [<!ENTITY b "c">]><a b='&#x41;'>1<![CDATA[<2>]]><!-- 3 --><c:d/>&lt;<?e f?></a>`)
	f.Fuzz(func(t *testing.T, src string) {
		quiet := func(int, string, ...any) {}
		src = decode([]byte(src), quiet)
		root, err := parse(src, DefaultLimits(), quiet)
		if err != nil {
			return
		}
		printed := string(root.verbatim(nil))
		again, err := parse(printed, DefaultLimits(), quiet)
		if err != nil || string(again.verbatim(nil)) != printed {
			t.Fatalf("%q does not read back: %v", printed, err)
		}
		want, errSource := textByStandardLibrary(src)
		got, errPrinted := textByStandardLibrary(printed)
		// It reads a reference to a surrogate as U+FFFD, and has its own idea of where a DOCTYPE ends.
		if errSource == nil && !strings.Contains(want, "\uFFFD") && strings.Count(src, "<!") == strings.Count(src, "<!--")+strings.Count(src, "<![CDATA[") && (errPrinted != nil || got != want) {
			t.Errorf("got %q (%v), want %q", got, errPrinted, want)
		}
	})
}

// textByStandardLibrary returns the element names and the text of the root element.
func textByStandardLibrary(src string) (string, error) {
	decoder := xml.NewDecoder(strings.NewReader(src))
	var text strings.Builder
	for depth := 0; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return "", io.ErrUnexpectedEOF
		} else if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			text.WriteString("<" + token.Name.Local + ">")
		case xml.CharData:
			if depth > 0 {
				text.Write(token)
			}
		case xml.EndElement:
			if depth--; depth == 0 {
				return text.String(), nil
			}
		}
	}
}
