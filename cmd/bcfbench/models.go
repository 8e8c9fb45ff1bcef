//go:build unix

package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"bcfhub/importexport/ifc"
	"bcfhub/internal/corpus"
)

const storeys = 10

// boxes returns the path of an IFC file of that many columns, each with geometry of its own.
// The nth has globalID(n).
func (b *bench) boxes(count int) string {
	return b.generated(fmt.Sprintf("boxes-%d.ifc", count), func(file *os.File) {
		out, last := bufio.NewWriter(file), 0
		add := func(format string, args ...any) string {
			last++
			fmt.Fprintf(out, "#%d=%s;\n", last, fmt.Sprintf(format, args...))
			return "#" + strconv.Itoa(last)
		}
		root := func(name string) string { return fmt.Sprintf("'%s',$,'%s',$", globalID(-last), name) }
		at := func(x, y, z int) string {
			return add("IFCAXIS2PLACEMENT3D(%s,$,$)", add("IFCCARTESIANPOINT((%d.,%d.,%d.))", x, y, z))
		}
		fmt.Fprint(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n")
		origin, up := at(0, 0, 0), add("IFCDIRECTION((0.,0.,1.))")
		context := add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,%s,$)", origin)
		units := add("IFCUNITASSIGNMENT((%s))", add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"))
		project := add("IFCPROJECT(%s,$,$,$,(%s),%s)", root("Project"), context, units)
		building := add("IFCBUILDING(%s,$,%s,$,$,.ELEMENT.,$,$,$)", root("Hall"), add("IFCLOCALPLACEMENT($,%s)", origin))
		add("IFCRELAGGREGATES(%s,%s,(%s))", root(""), project, building)
		for level := range storeys {
			floor := add("IFCLOCALPLACEMENT($,%s)", at(0, 0, 4*level))
			storey := add("IFCBUILDINGSTOREY(%s,$,%s,$,$,.ELEMENT.,%d.)", root(fmt.Sprint("Level ", level)), floor, 4*level)
			add("IFCRELAGGREGATES(%s,%s,(%s))", root(""), building, storey)
			var columns []string
			for i := range count / storeys {
				n := level*count/storeys + i
				profile := add("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.%d,0.%d)", 300+n%400, 300+n%397)
				body := add("IFCSHAPEREPRESENTATION(%s,'Body','SweptSolid',(%s))", context, add("IFCEXTRUDEDAREASOLID(%s,%s,%s,3.)", profile, origin, up))
				place, shape := add("IFCLOCALPLACEMENT(%s,%s)", floor, at(i%100, i/100, 0)), add("IFCPRODUCTDEFINITIONSHAPE($,$,(%s))", body)
				columns = append(columns, add("IFCCOLUMN('%s',$,'Column %d',$,$,%s,%s,'%d',$)", globalID(n), n, place, shape, n))
			}
			add("IFCRELCONTAINEDINSPATIALSTRUCTURE(%s,(%s),%s)", root(""), strings.Join(columns, ","), storey)
		}
		fmt.Fprint(out, "ENDSEC;\nEND-ISO-10303-21;\n")
		check(out.Flush())
	})
}

// schependomlaan returns the paths of the public models, unzipped, or nothing if they are absent.
func (b *bench) schependomlaan() []string {
	zipped, _ := filepath.Glob(filepath.Join(corpus.Root(), "corpus", "schependomlaan", "models", "*.ifc[zZ]*"))
	if len(zipped) == 0 {
		fmt.Println("  skipped: set BCFHUB_SHARED to the folder that holds corpus/schependomlaan/models")
	}
	paths := make([]string, len(zipped))
	for i, path := range zipped {
		paths[i] = b.generated(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))+".ifc", func(file *os.File) {
			content := must(os.ReadFile(path))
			must(io.Copy(file, must(ifc.Open(bytes.NewReader(content), int64(len(content))))))
		})
	}
	return paths
}

// stepToken is a string, which may be a GlobalId, or a reference.
var stepToken = regexp.MustCompile(`'[^']*'|#\d+`)

// federation returns the path of one IFC file of at least size bytes: the models one after another,
// over and over, each time with new instance numbers and GlobalIds.
func (b *bench) federation(models []string, size int) string {
	return b.generated("federation.ifc", func(file *os.File) {
		out, written, offset, ids := bufio.NewWriter(file), 0, 0, 0
		tokens := make([][][]int, len(models))
		for i := 0; written < size; i++ {
			text := must(os.ReadFile(models[i%len(models)]))
			start, end := bytes.Index(text, []byte("\nDATA;"))+len("\nDATA;"), bytes.LastIndex(text, []byte("ENDSEC;"))
			if start < len("\nDATA;") || end < start {
				check(errors.New(models[i%len(models)] + " has no data section"))
			}
			if i == 0 {
				must(out.Write(text[:start]))
			}
			data, done, highest := text[start:end], 0, 0
			if i < len(models) {
				tokens[i] = stepToken.FindAllIndex(data, -1)
			}
			for _, span := range tokens[i%len(models)] {
				token := string(data[span[0]:span[1]])
				if token[0] == '#' {
					number := must(strconv.Atoi(token[1:]))
					token, highest = "#"+strconv.Itoa(offset+number), max(highest, number)
				} else if len(token) == 24 && data[span[0]-1] == '(' && data[span[1]] == ',' && token[1] <= '3' && !strings.Contains(token, " ") {
					ids++
					token = "'" + globalID(ids) + "'"
				}
				written += must(out.Write(data[done:span[0]])) + must(out.WriteString(token))
				done = span[1]
			}
			must(out.Write(data[done:]))
			offset += highest
		}
		must(out.WriteString("ENDSEC;\nEND-ISO-10303-21;\n"))
		check(out.Flush())
	})
}
