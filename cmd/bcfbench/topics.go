//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

const (
	commentsPerTopic = 3
	selectedPerTopic = 4
	people           = 30
	siteElements     = 5000
	// rareWord is in rareTopics topics of a project of any size, and commonWord in one of a hundred.
	rareWord, commonWord = "asbestos", "sprinkler"
	rareTopics           = 20
)

var (
	// The topics are raised evenly over the two years up to lastDay.
	lastDay = domain.Day(time.Now()).AddDate(0, 0, -10)
	words   = strings.Fields(`the of and to in at with is on for duct beam wall slab pipe column opening clash level grid please move
		check ceiling door window clearance model revised structure cable tray route lower raise offset fire rating insulation shaft stair
		lintel anchor drain riser valve access panel height width missing agreed meeting drawing detail steel concrete timber facade roof
		bracket sleeve penetration damper corridor plant room basement balcony tolerance supplier confirm updated coordinate reinforcement`)
	trades = []string{"Architecture", "Structure", "Services", "Electrical", "Fire"}
)

func person(n int) string { return fmt.Sprintf("trade-%d@example.org", n) }

func newGUID(kind string, n int) string {
	return uuid.NewSHA1(uuid.Nil, fmt.Append(nil, kind, n)).String()
}

// globalID spreads the numbers out, as real ids are, so that an index on them is not filled in order.
func globalID(n int) string {
	const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
	r, id := rand.New(rand.NewPCG(2, uint64(n))), []byte{'1'}
	for range 21 {
		id = append(id, digits[r.IntN(len(digits))])
	}
	return string(id)
}

func sentence(r *rand.Rand, length int) string {
	picked := make([]string, length)
	for i := range picked {
		picked[i] = words[int(r.Float64()*r.Float64()*float64(len(words)))]
	}
	return fmt.Sprintf("%s %c%d", strings.Join(picked, " "), 'A'+r.IntN(26), r.IntN(1000))
}

// newTopic is the topic of that number in a project of total topics, without a snapshot. It is the
// same each time, so an answer can be checked against it. Older topics are more often closed.
func newTopic(number, total int) *domain.Topic {
	r := rand.New(rand.NewPCG(1, uint64(number)))
	pick := func(values []string) string { return values[r.IntN(len(values))] }
	lists, age := domain.DefaultExtensions(), 1-float64(number)/float64(total)
	t := &domain.Topic{
		GUID: newGUID("topic", number), Title: sentence(r, 5), Description: sentence(r, 20),
		Type: pick(lists.Types), Status: pick(lists.Statuses), Priority: pick(lists.Priorities), Labels: []string{pick(trades)},
		AssignedTo: person(r.IntN(people)), CreatedBy: person(r.IntN(people)),
		Created: lastDay.Add(-time.Duration(age * float64(730*24*time.Hour))).Truncate(time.Second),
	}
	if r.Float64() < age {
		t.Status = "Closed"
	}
	t.Due = domain.Day(t.Created).AddDate(0, 0, 7+r.IntN(60))
	view := domain.Viewpoint{
		GUID: newGUID("viewpoint", number), Visibility: &domain.Visibility{Default: true},
		Camera: &domain.Camera{
			Position:  domain.Vector{X: 100 * r.Float64(), Y: 100 * r.Float64(), Z: 20 * r.Float64()},
			Direction: domain.Vector{X: 0.6, Y: 0.8}, Up: domain.Vector{Z: 1}, FieldOfView: 60,
		},
	}
	first := r.IntN(siteElements - selectedPerTopic)
	for i := range selectedPerTopic {
		n := (first + i*(1+number%97)) % siteElements
		view.Selection = append(view.Selection, domain.Component{IfcGUID: globalID(n), OriginatingSystem: "Modeller", AuthoringToolID: strconv.Itoa(n)})
	}
	t.Viewpoints = []domain.Viewpoint{view}
	date := t.Created
	for i := range commentsPerTopic {
		date = date.Add(time.Duration(1+r.IntN(72*3600)) * time.Second)
		t.Comments = append(t.Comments, domain.Comment{
			GUID: newGUID("comment", number*commentsPerTopic+i), Date: date, Author: person(r.IntN(people)), Text: sentence(r, 12),
		})
	}
	t.Comments[0].ViewpointGUID = view.GUID
	if number%max(1, total/rareTopics) == 1 {
		t.Comments[1].Text += " " + rareWord
	}
	if number%100 == 3 {
		t.Description += " " + commonWord
	}
	return t
}

// picture is a PNG of 100 kB. Like a real one, it cannot be compressed further.
var picture = sync.OnceValue(func() []byte {
	canvas := image.NewGray(image.Rect(0, 0, 400, 250))
	_, _ = rand.NewChaCha8([32]byte{}).Read(canvas.Pix)
	var out bytes.Buffer
	check(png.Encode(&out, canvas))
	return out.Bytes()
})

// snapshot is picture with a text chunk of its own, so that the hub must store each one.
func snapshot(name string) []byte {
	const endChunk = 12
	body, end := picture()[:len(picture())-endChunk], picture()[len(picture())-endChunk:]
	chunk := []byte("tEXtTitle\x00" + name)
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-4))
	return slices.Concat(body, length, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk)), end)
}

// archive returns the path of a BCF 2.1 file, the version that both peers read best.
func (b *bench) archive(topics int) string {
	return b.generated(fmt.Sprintf("topics-%d.bcf", topics), func(file *os.File) {
		out := bufio.NewWriterSize(file, 1<<20)
		w := must(bcfxml.NewWriter(out, bcfxml.V21, func(b domain.Blob) (io.ReadCloser, error) {
			return io.NopCloser(bytes.NewReader(snapshot(b.Hash))), nil
		}))
		for number := 1; number <= topics; number++ {
			t := newTopic(number, topics)
			t.Viewpoints[0].Snapshot = domain.Blob{Hash: t.GUID, Size: int64(len(snapshot(t.GUID))), MediaType: "image/png"}
			check(w.AddTopic(t))
		}
		must(w.Close(domain.Project{ID: newGUID("project", topics), Name: "Benchmark", Extensions: domain.DefaultExtensions()}, nil))
		check(out.Flush())
	})
}

// contents is what a reader found in an archive.
type contents struct{ Topics, Comments, Viewpoints, Snapshots int }

func contentsOf(topics int) contents {
	return contents{topics, commentsPerTopic * topics, topics, topics}
}
