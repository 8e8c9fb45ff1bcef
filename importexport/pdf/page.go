package pdf

import (
	"bytes"
	"image/jpeg"
	"math"

	"github.com/signintech/gopdf"
)

// Lengths are in points, from the page's top left corner.
const (
	pageWidth, pageHeight = 595.28, 841.89
	left, top             = 50.0, 52.0
	width, bottom         = pageWidth - 2*left, pageHeight - 76
	hairline              = 0.5
)

type color struct{ r, g, b uint8 }

var (
	ink    = color{0x1b, 0x20, 0x2b}
	muted  = color{0x5a, 0x63, 0x73}
	rule   = color{0xd5, 0xd9, 0xe0}
	shade  = color{0xf2, 0xf4, 0xf7}
	accent = color{0x24, 0x54, 0xd6}
	amber  = color{0xb0, 0x6a, 0x00}
	green  = color{0x12, 0x71, 0x3d}
	red    = color{0xb4, 0x23, 0x18}
)

// style is a way to set text.
type style struct {
	face  int
	size  float64
	color color
}

var (
	display = style{bold, 26, ink}
	heading = style{bold, 12.5, ink}
	plain   = style{regular, 9.5, ink}
	strong  = style{bold, 9.5, ink}
	small   = style{regular, 8, muted}
)

func (s style) leading() float64 { return s.size * 1.38 }

func (s style) in(c color) style { return style{s.face, s.size, c} }

// page is what will be drawn on one page, in order.
type page struct {
	marks []func(*gopdf.GoPdf) error
}

func (p *page) add(mark func(*gopdf.GoPdf) error) { p.marks = append(p.marks, mark) }

// text sets one printable line whose top is at y.
func (p *page) text(x, y float64, s style, line string) {
	if line == "" {
		return
	}
	p.add(func(out *gopdf.GoPdf) error {
		if err := out.SetFont(faceNames[s.face], "", s.size); err != nil {
			return err
		}
		out.SetTextColor(s.color.r, s.color.g, s.color.b)
		out.SetXY(x, y+s.size)
		return out.Text(line)
	})
}

func (p *page) box(x, y, w, h float64, c color) {
	p.add(func(out *gopdf.GoPdf) error {
		out.SetFillColor(c.r, c.g, c.b)
		out.RectFromUpperLeftWithStyle(x, y, w, h, "F")
		return nil
	})
}

// picture is a JPEG, and the size at which it is shown.
type picture struct {
	data []byte
	w, h float64
}

// fitted gives a JPEG the largest size within w by h.
func fitted(data []byte, w, h float64) (picture, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return picture{}, err
	}
	scale := math.Min(w/float64(config.Width), h/float64(config.Height))
	return picture{data, scale * float64(config.Width), scale * float64(config.Height)}, nil
}

func (p *page) picture(x, y float64, pic picture) {
	p.box(x-hairline, y-hairline, pic.w+2*hairline, pic.h+2*hairline, rule)
	p.add(func(out *gopdf.GoPdf) error {
		holder, err := gopdf.ImageHolderByBytes(pic.data)
		if err != nil {
			return err
		}
		return out.ImageByHolder(holder, x, y, &gopdf.Rect{W: pic.w, H: pic.h})
	})
}

// anchor makes y the target of links and of a bookmark.
func (p *page) anchor(y float64, name, bookmark string) {
	p.add(func(out *gopdf.GoPdf) error {
		out.SetY(y)
		out.SetAnchor(name)
		out.AddOutlineWithPosition(bookmark)
		return nil
	})
}

func (p *page) link(y, h float64, anchor string) {
	p.add(func(out *gopdf.GoPdf) error {
		out.AddInternalLink(anchor, left, y, width, h)
		return nil
	})
}
