package bcfxml

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"bcfhub/domain"
)

func readError(data []byte, options ReadOptions) error {
	_, err := Read(bytes.NewReader(data), int64(len(data)), options)
	return err
}

func refused(t *testing.T, err error, code domain.Code, fragment string) {
	t.Helper()
	if domain.CodeOf(err) != code || !strings.Contains(err.Error(), fragment) {
		t.Errorf("got %v, want an error with the code %s that says %q", err, code, fragment)
	}
}

func TestOtherFilesAreToldApart(t *testing.T) {
	whole := sample().zip()
	locked := bytes.Clone(whole)
	locked[bytes.Index(locked, []byte("PK\x01\x02"))+8] |= zipEncrypted
	for seems, data := range map[string][]byte{
		"it is empty":                       nil,
		"an IFC model. Add it as a model":   []byte("ISO-10303-21;\nHEADER;"),
		"a PDF document":                    []byte("%PDF-1.7"),
		"a PNG image":                       []byte(samplePNG),
		"a web page":                        []byte("<!DOCTYPE html><title>Sign in</title>"),
		"a single XML file from inside one": []byte(sampleMarkup),
		"plain text":                        []byte("Title;Status\n"),
		"not a zip archive":                 {0, 1, 2, 3, 4},
		"cut off or damaged":                whole[:len(whole)/2],
		"protected by a password":           locked,
		"an Excel workbook":                 files{"[Content_Types].xml": "", "xl/workbook.xml": ""}.zip(),
		"a zipped IFC model":                files{"Ducts.IFC": "ISO-10303-21;"}.zip(),
		`BCF files inside, such as "a.bcf"`: files{"a.bcf": string(whole)}.zip(),
		"no bcf.version and no topic":       files{"photo.png": samplePNG}.zip(),
	} {
		refused(t, readError(data, ReadOptions{}), domain.Invalid, seems)
	}
}

func TestEachLimitRefusesJustPastIt(t *testing.T) {
	f := sample()
	data, unpacked, xml := f.zip(), int64(0), int64(0)
	for _, content := range f {
		if unpacked += int64(len(content)); strings.HasPrefix(content, "<") {
			xml += int64(len(content))
		}
	}
	nodes := strings.Count(sampleView, "<") - strings.Count(sampleView, "</") + strings.Count(sampleView, `="`) - 3 // less the declaration
	for setting, limits := range map[string]func(less int) Limits{
		"--max-archive-size":   func(less int) Limits { return Limits{ArchiveBytes: int64(len(data) - less)} },
		"--max-entries":        func(less int) Limits { return Limits{Entries: len(f) - less} },
		"--max-unpacked-size":  func(less int) Limits { return Limits{UnpackedBytes: unpacked - int64(less)} },
		"--max-xml-size":       func(less int) Limits { return Limits{XMLBytes: int64(max(len(sampleMarkup), len(sampleView)) - less)} },
		"--max-total-xml-size": func(less int) Limits { return Limits{TotalXMLBytes: xml - int64(less)} },
		"--max-xml-nodes":      func(less int) Limits { return Limits{XMLNodes: nodes - less} },
		"--max-xml-depth":      func(less int) Limits { return Limits{XMLDepth: 5 - less} },
		"--max-image-pixels":   func(less int) Limits { return Limits{ImagePixels: int64(8*6 - less)} },
	} {
		if err := readError(data, ReadOptions{Limits: limits(0)}); err != nil {
			t.Errorf("%s: refused at the limit: %v", setting, err)
		}
		refused(t, readError(data, ReadOptions{Limits: limits(1)}), domain.TooLarge, setting)
	}
}

type countingReader struct {
	io.ReaderAt
	bytes int
}

func (c *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}

func TestALongDirectoryIsNotReadToItsEnd(t *testing.T) {
	f := files{}
	for i := range 30_000 {
		f[fmt.Sprint(i)] = ""
	}
	data := f.zip()
	counted := &countingReader{ReaderAt: bytes.NewReader(data)}
	_, err := Read(counted, int64(len(data)), ReadOptions{Limits: Limits{Entries: 10}})
	refused(t, err, domain.TooLarge, "more than 10 entries")
	if counted.bytes > len(data)/8 {
		t.Errorf("read %d of %d bytes before refusing", counted.bytes, len(data))
	}
}

func TestOneViewNamedManyTimesCountsEachTime(t *testing.T) {
	var list strings.Builder
	for i := range 50 {
		fmt.Fprintf(&list, `<Viewpoints Guid="%d"><Viewpoint>viewpoint.bcfv</Viewpoint></Viewpoints>`, i)
	}
	data := sample().edit("</Markup>", list.String()+"</Markup>").zip()
	refused(t, readError(data, ReadOptions{Limits: Limits{TotalXMLBytes: 32 << 10}}), domain.TooLarge, "more than 32 kB of XML")
}

func TestAnEntryCannotOutgrowItsStatedSize(t *testing.T) {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	w, _ := z.CreateRaw(&zip.FileHeader{Name: markupName, CompressedSize64: uint64(len(sampleMarkup)), UncompressedSize64: 10})
	_, _ = io.WriteString(w, sampleMarkup)
	_ = z.Close()
	mentions(t, new(memory).read(t, out.Bytes()).Warnings, markupName, "damaged", "the topic is left out")
}

func TestAFailingStoreStopsTheReading(t *testing.T) {
	full := errors.New("the disk is full")
	err := readError(sample().zip(), ReadOptions{Put: func(io.Reader) (domain.Blob, error) { return domain.Blob{}, full }})
	if !errors.Is(err, full) {
		t.Errorf("got %v, want the store's error", err)
	}
}

// failingDisk fails below an offset, so that the directory at the end can still be read.
type failingDisk struct {
	io.ReaderAt
	below int64
}

func (d failingDisk) ReadAt(p []byte, offset int64) (int, error) {
	if offset < d.below {
		return 0, io.ErrClosedPipe
	}
	return d.ReaderAt.ReadAt(p, offset)
}

func TestAFailingDiskIsNotTakenForDamage(t *testing.T) {
	data := sample().zip()
	for _, below := range []int64{500, int64(len(data))} {
		if _, err := Read(failingDisk{bytes.NewReader(data), below}, int64(len(data)), ReadOptions{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v, want the disk's error", err)
		}
	}
}

func TestEmptyRecordsCountForTheMemoryTheyTake(t *testing.T) {
	for _, record := range []string{"<Comment/>", "<a/>"} {
		data := firstVersion(strings.Repeat(record, 1000), "").zip()
		refused(t, readError(data, ReadOptions{Limits: Limits{TotalXMLBytes: 100 << 10}}), domain.TooLarge, "--max-total-xml-size")
	}
}

func TestOneBrokenTopicDoesNotSinkTheFile(t *testing.T) {
	for want, broken := range map[string]string{
		"line 3: <Title> of line 2 is closed by </Topic>":    "<Markup><Topic>\n<Title>A\n</Topic></Markup>",
		"line 2: the file ends inside <Title> of line 2":     "<Markup><Topic>\r\n<Title>Cut o",
		`line 2: a "<" starts no element`:                    "<Markup>\n<Topic><Title>1 < 2</Title></Topic></Markup>",
		"line 1: the value of Guid in <Topic> lacks a quota": "<Markup><Topic Guid=1/></Markup>",
		"line 1: <Markup> holds no <Topic>":                  "<Markup/>",
		"line 1: it holds no XML":                            "",
	} {
		var m memory
		archive := m.read(t, sample().with(otherID+"/markup.bcf", broken).zip())
		same(t, "the sound topic", archive.Topics, sampleArchive(&m).Topics)
		mentions(t, archive.Warnings, otherID+"/markup.bcf, "+want, "the topic is left out")
		same(t, "the topic warned of", archive.Warnings[0].Topic, otherID)
	}
}

func TestBrokenPartsDoNotSinkTheTopic(t *testing.T) {
	var m memory
	archive := m.read(t, sample().edit("</Lines>", "").zip())
	mentions(t, archive.Warnings, viewName+", line 18: <Lines> of line 15 is closed by")
	same(t, "viewpoint", archive.Topics[0].Viewpoints, []domain.Viewpoint{{GUID: viewID, Index: new(2), Snapshot: m.blob(samplePNG)}})

	data := sample().zip()
	data[bytes.Index(data, []byte(samplePNG))+len(samplePNG)-1]++
	archive = m.read(t, data)
	mentions(t, archive.Warnings, "snapshot.png", "damaged in the archive")
	same(t, "counts", counts(archive), "1\t1\t1\t0")
}

func TestTopicsThatShareAGUID(t *testing.T) {
	var m memory
	plain := `<Markup><Topic Guid="` + topicID + `"><Title>Own</Title></Topic></Markup>`
	f := files{"A copy/markup.bcf": plain, "Another/markup.bcf": strings.Replace(plain, "Own", "Other", 1), markupName: plain}
	archive := m.read(t, f.zip())
	same(t, "topics", archive.Topics, []domain.Topic{{GUID: derive("topic", "Another", topicID), Title: "Other"}, {GUID: topicID, Title: "Own"}})
	mentions(t, archive.Warnings, "A copy/markup.bcf", "twice")
	mentions(t, archive.Warnings, "Another/markup.bcf", "another topic has the Guid")
}

func TestWarningsOfATopicAreCapped(t *testing.T) {
	var list strings.Builder
	for i := range maxWarnings + 25 {
		fmt.Fprintf(&list, `<Component IfcGuid="%d"/>`, i)
	}
	warnings := new(memory).read(t, firstVersion("", list.String()).zip()).Warnings
	same(t, "number of warnings", len(warnings), maxWarnings+1)
	mentions(t, warnings, "25 more warnings")
}
