package pdf

// flow fills pages from top to bottom.
type flow struct {
	*document
	*page
	pages []*page
	y     float64
	// running, if set, heads each further page.
	running string
}

func (d *document) flow() *flow { return &flow{document: d, y: pageHeight} }

func (f *flow) newPage() {
	f.page, f.y = &page{}, top
	f.pages = append(f.pages, f.page)
	if f.running != "" {
		f.text(left, f.y, small, f.running)
		f.y += 2 * small.leading()
	}
}

// need starts a page unless this one has that much room.
func (f *flow) need(height float64) {
	if f.y+height > bottom {
		f.newPage()
	}
}

// paragraphs sets anybody's text between x and the right margin, over as many pages as it takes.
func (f *flow) paragraphs(x float64, s style, text string) {
	for _, line := range f.fonts.wrap(text, s, left+width-x) {
		if line == "" {
			f.y += s.leading() / 2
			continue
		}
		f.need(s.leading())
		f.text(x, f.y, s, line)
		f.y += s.leading()
	}
}

// section sets a heading that is not left alone at the foot of a page.
func (f *flow) section(title string) {
	f.y += 20
	f.need(70)
	f.paragraphs(left, heading, title)
	f.y += 5
}
