package pdf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"bcfhub/domain"
)

const (
	snapshotWidth, snapshotHeight = 280.0, 215.0
	// snapshotSide prints at some 280 dots an inch.
	snapshotSide = 1100
	maxSnapshots = 7
	labelWidth   = 66.0
)

// topic lays out one topic, and returns the page on which it starts, from 1.
func (f *flow) topic(t *domain.Topic) (int, error) {
	pictures, more, err := f.snapshots(t)
	if err != nil {
		return 0, err
	}
	x, height := left, 0.0
	if len(pictures) > 0 {
		x, height = left+snapshotWidth+16, pictures[0].h
	}
	title := number(t) + "  " + cmp.Or(f.fonts.line(t.Title), "Untitled")
	lines := f.fieldLines(t, left+width-x-labelWidth)
	height = max(height, float64(len(lines))*fieldLeading) + float64(len(f.fonts.wrap(title, heading, width)))*heading.leading()

	f.running = ""
	f.y += 22
	f.need(min(height+60, bottom-top))
	start := len(f.pages)
	f.box(left, f.y, width, 1.5, f.stateColor(t.StateName()))
	f.anchor(f.y, number(t), number(t)+" "+strings.Join(strings.Fields(t.Title), " "))
	f.y += 8
	f.running = f.fonts.fit(title, small, width-60) + " (continued)"
	f.paragraphs(left, heading, title)
	f.y += 8
	f.summary(pictures[:min(1, len(pictures))], x, lines)

	if strings.TrimSpace(t.Description) != "" {
		f.y += 10
		f.paragraphs(left, plain, withoutMarkup(t.Description))
	}
	f.gallery(pictures[min(1, len(pictures)):], more)
	f.comments(t)
	return start, nil
}

// snapshots returns the topic's different snapshots, the first one large, and how many are left out.
func (f *flow) snapshots(t *domain.Topic) (pictures []picture, more int, err error) {
	seen := map[string]bool{"": true}
	for _, v := range t.Viewpoints {
		if seen[v.Snapshot.Hash] {
			continue
		}
		if seen[v.Snapshot.Hash] = true; len(pictures) == maxSnapshots {
			more++
			continue
		}
		side, w, h := snapshotSide, snapshotWidth, snapshotHeight
		if len(pictures) > 0 {
			side, w, h = domain.ThumbnailSide, galleryWidth, 115
		}
		data, err := f.Picture(v.Snapshot, side)
		if err != nil {
			return nil, 0, err
		}
		pic, err := fitted(data, w, h)
		if err != nil {
			return nil, 0, fmt.Errorf("read a snapshot of topic %d: %w", t.Number, err)
		}
		pictures = append(pictures, pic)
	}
	return pictures, more, nil
}

// summary sets the fields at x, beside the snapshot if there is one.
func (f *flow) summary(snapshot []picture, x float64, lines []fieldLine) {
	below := 0.0
	for _, pic := range snapshot {
		f.need(pic.h)
		f.picture(left, f.y, pic)
		below = f.y + pic.h
	}
	first := f.page
	for _, line := range lines {
		f.need(fieldLeading)
		f.text(x, f.y, small, line.label)
		f.text(x+labelWidth, f.y-0.5, line.style, line.value)
		f.y += fieldLeading
	}
	if f.page == first {
		f.y = max(f.y, below)
	}
}

const galleryWidth = (width - 20) / 3

func (f *flow) gallery(pictures []picture, more int) {
	for row := range slices.Chunk(pictures, 3) {
		height := slices.MaxFunc(row, func(a, b picture) int { return cmp.Compare(a.h, b.h) }).h
		f.y += 10
		f.need(height)
		for i, pic := range row {
			f.picture(left+float64(i)*(galleryWidth+10), f.y, pic)
		}
		f.y += height
	}
	if more > 0 {
		f.y += 4
		f.paragraphs(left, small, fmt.Sprintf("Further snapshots in the hub: %d", more))
	}
}

func (f *flow) comments(t *domain.Topic) {
	headed := false
	for _, c := range t.Comments {
		if strings.TrimSpace(c.Text) == "" {
			continue // it only carries a viewpoint
		}
		if !headed {
			f.y += 10
			f.need(52)
			f.paragraphs(left, strong, "Comments")
			headed = true
		}
		by := []string{cmp.Or(f.Name(c.Author), "Unknown author")}
		if !c.Date.IsZero() {
			by = append(by, c.Date.In(f.Zone).Format("2 Jan 2006, 15:04"))
		}
		x := left
		if parent := t.Comment(c.ReplyTo); c.ReplyTo != "" && parent != nil {
			x, by = left+14, append(by, "in reply to "+cmp.Or(f.Name(parent.Author), "an earlier comment"))
		}
		f.y += 5
		f.need(small.leading() + plain.leading())
		f.paragraphs(x, small, strings.Join(by, " · "))
		f.paragraphs(x, plain, withoutMarkup(c.Text))
	}
}

// day spells out the date with which a Report's value starts, so that nobody swaps day and month.
func day(value string) string {
	date, err := time.Parse(time.DateOnly, value[:min(len(value), len(time.DateOnly))])
	if err != nil {
		return value
	}
	return date.Format("2 Jan 2006")
}
