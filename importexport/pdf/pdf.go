// Package pdf writes a report on topics that is fit to print or to send: a summary, the contents,
// and each topic with its snapshots, fields and comments.
//
// All pages are laid out in memory before any is drawn, because the contents and the footers
// need the page numbers.
package pdf

import (
	"cmp"
	"fmt"
	"io"

	"github.com/signintech/gopdf"

	"bcfhub/domain"
)

// MaxTopics is the most topics that a report should be asked to hold: its pictures stay in memory.
const MaxTopics = 1000

// Write writes the report on A4. The warnings name the characters that the font lacks.
func Write(w io.Writer, report *domain.Report) ([]domain.Warning, error) {
	fonts, err := loadFonts()
	if err != nil {
		return nil, err
	}
	d := &document{Report: report, fonts: fonts, title: cmp.Or(report.Title, "Issue report")}

	body, starts := d.flow(), make([]int, len(report.Topics))
	for i, t := range report.Topics {
		if starts[i], err = body.topic(t); err != nil {
			return nil, err
		}
	}
	front := d.flow()
	if report.Minutes != nil {
		front.minutes()
	} else {
		front.cover()
	}
	front.contents(starts)
	pages := append(front.pages, body.pages...)
	for i, p := range pages {
		d.footer(p, i+1, len(pages))
	}
	var warnings []domain.Warning
	if note := fonts.note(); note != "" {
		pages[0].text(left, bottom+12, small, fonts.fit(fonts.printable(note), small, width))
		warnings = append(warnings, domain.Warning{Message: note + " They include " + fonts.examples() + "."})
	}
	if err := d.draw(w, pages); err != nil {
		return nil, fmt.Errorf("write the PDF: %w", err)
	}
	return warnings, nil
}

// document is a report on its way to paper.
type document struct {
	*domain.Report
	fonts *fonts
	title string
}

func (d *document) footer(p *page, number, of int) {
	const y = pageHeight - 38
	p.box(left, y-6, width, hairline, rule)
	p.text(left, y, small, d.fonts.fit(d.fonts.line(d.Project.Name+" · "+d.title), small, width-90))
	place := fmt.Sprintf("Page %d of %d", number, of)
	p.text(left+width-d.fonts.width(place, small), y, small, place)
}

func (d *document) draw(w io.Writer, pages []*page) error {
	out := &gopdf.GoPdf{}
	out.Start(gopdf.Config{PageSize: gopdf.Rect{W: pageWidth, H: pageHeight}})
	out.SetInfo(gopdf.PdfInfo{Title: d.title, Subject: d.Project.Name, Creator: "bcfhub", Producer: "gopdf", CreationDate: d.At})
	for _, face := range d.fonts.faces {
		if err := out.AddTTFFontData(face.name, face.data); err != nil {
			return err
		}
	}
	for _, p := range pages {
		out.AddPage()
		for _, mark := range p.marks {
			if err := mark(out); err != nil {
				return err
			}
		}
	}
	_, err := out.WriteTo(w)
	return err
}
