package sample

import (
	"image"
	"math"

	"bcfhub/domain"
)

// A snapshot's size in pixels. It is drawn at twice that, and averaged down.
const snapshotWidth, snapshotHeight = 1120, 700

const shadowSize = 1600

var (
	sun       = vec{-0.42, -0.55, 0.72}.unit() // towards it
	skyTop    = rgb(0xD5E1EE)
	skyBottom = rgb(0xF5F7F9)
	lineInk   = rgb(0xE5342B)
)

// painter draws snapshots, one at a time: it keeps its buffers between them.
type painter struct {
	faces                 []face
	shaded, sunlit        []vec // the colours of each face
	opaque, glass, shadow layer
}

func (p *painter) paint(b *building, v *domain.Viewpoint) *image.RGBA {
	p.faces = b.faces(v)
	camera := newLens(v.Camera, 2*snapshotWidth, 2*snapshotHeight)
	p.opaque.draw(camera, p.faces, false)
	p.glass.draw(camera, p.faces, true)
	p.shadow.draw(newLens(&domain.Camera{
		Orthogonal: true, Position: vec{9, 4.5, 2}.add(sun.times(40)).vector(), Direction: sun.times(-1).vector(), Up: up.vector(), ViewToWorldScale: 38,
	}, shadowSize, shadowSize), p.faces, false)
	p.light(camera)

	picture := image.NewRGBA(image.Rect(0, 0, snapshotWidth, snapshotHeight))
	for y := range snapshotHeight {
		sky := skyTop.towards(skyBottom, float64(y)/snapshotHeight)
		for x := range snapshotWidth {
			setPixel(picture, x, y, p.pixel(2*x, 2*y, sky), 1)
		}
	}
	for _, line := range v.Lines {
		drawLine(picture, camera.project(fromVector(line.Start)).times(0.5), camera.project(fromVector(line.End)).times(0.5))
	}
	return picture
}

// light gives each face a colour in the shade, from the sky and from the viewer, and one in the sun.
func (p *painter) light(camera lens) {
	p.shaded, p.sunlit = p.shaded[:0], p.sunlit[:0]
	for _, f := range p.faces {
		ambient := 0.75 + 0.05*f.normal.z + 0.04*f.normal.x + 0.14*math.Abs(f.normal.dot(camera.ahead))
		shaded := vec{f.colour.x * 0.98, f.colour.y * 0.99, f.colour.z * 1.02}.times(ambient)
		direct := vec{f.colour.x * 1.1, f.colour.y, f.colour.z * 0.8}.times(0.24 * max(0, f.normal.dot(sun)))
		p.shaded, p.sunlit = append(p.shaded, shaded), append(p.sunlit, shaded.add(direct))
	}
}

// pixel averages the four samples that start at x and y.
func (p *painter) pixel(x, y int, sky vec) (sum vec) {
	at := y*p.opaque.width + x
	surface := p.surface(x, y, sky)
	if p.opaque.isEven(x, y) && p.glass.isEven(x, y) {
		colour, _ := p.behindGlass(at, surface)
		return colour
	}
	for i := range 4 {
		sx, sy, colour := x+i%2, y+i/2, surface
		sample := sy*p.opaque.width + sx
		if p.opaque.faces[sample] != p.opaque.faces[at] {
			colour = p.surface(sx, sy, sky)
		}
		if p.isEdge(&p.opaque, sx, sy) {
			colour = colour.times(0.45)
		}
		colour, covered := p.behindGlass(sample, colour)
		if covered && p.isEdge(&p.glass, sx, sy) {
			colour = colour.times(0.72)
		}
		sum = sum.add(colour)
	}
	return sum.times(0.25)
}

func (p *painter) surface(x, y int, sky vec) vec {
	at := y*p.opaque.width + x
	i := p.opaque.faces[at] - 1
	if i < 0 {
		return sky
	}
	normal := p.faces[i].normal
	if normal.dot(sun) <= 0 {
		return p.shaded[i]
	}
	point := p.opaque.unproject(vec{float64(x) + 0.5, float64(y) + 0.5, float64(p.opaque.nearness[at])})
	return p.shaded[i].towards(p.sunlit[i], p.sunshine(point.add(normal.times(0.045))))
}

// sunshine is the share of the sun that reaches a point, smoothed over nine shadow pixels.
func (p *painter) sunshine(point vec) (share float64) {
	s := p.shadow.project(point)
	x, y := int(s.x), int(s.y)
	if x < 1 || y < 1 || x >= shadowSize-1 || y >= shadowSize-1 {
		return 1
	}
	fx, fy := s.x-float64(x), s.y-float64(y)
	for row, weight := range [3]float64{1 - fy, 1, fy} {
		nearness := p.shadow.nearness[(y+row-1)*shadowSize+x-1:][:3]
		if nearness[0] < float32(s.z) {
			share += weight * (1 - fx)
		}
		if nearness[1] < float32(s.z) {
			share += weight
		}
		if nearness[2] < float32(s.z) {
			share += weight * fx
		}
	}
	return share / 4
}

// behindGlass lays the nearest see-through face over a colour, if there is one in front.
func (p *painter) behindGlass(at int, colour vec) (_ vec, covered bool) {
	if i := p.glass.faces[at] - 1; i >= 0 && p.glass.nearness[at] > p.opaque.nearness[at]*1.00001 {
		return colour.towards(p.sunlit[i], p.faces[i].alpha), true
	}
	return colour, false
}

// isEdge tells whether the pixel to the right or below shows another element, or a face at an
// angle or a step. The seams between the pieces of one wall are therefore not drawn.
func (p *painter) isEdge(l *layer, x, y int) bool {
	if x+1 == l.width || y+1 == l.height {
		return false
	}
	at := y*l.width + x
	i := l.faces[at]
	for _, j := range [2]int32{l.faces[at+1], l.faces[at+l.width]} {
		if i == j {
			continue
		}
		if i == 0 || j == 0 {
			return true
		}
		a, b := &p.faces[i-1], &p.faces[j-1]
		angle := a.normal.dot(b.normal)
		if a.element != b.element || angle < 0.8 || angle > 0.9999 && math.Abs(b.points[0].sub(a.points[0]).dot(a.normal)) > 0.005 {
			return true
		}
	}
	return false
}

// drawLine draws a soft-edged stroke over everything.
func drawLine(picture *image.RGBA, from, to vec) {
	from.z, to.z = 0, 0
	along := to.sub(from)
	area := image.Rect(int(from.x), int(from.y), int(to.x), int(to.y)).Inset(-3).Intersect(picture.Rect)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			pixel := vec{x: float64(x) + 0.5, y: float64(y) + 0.5}
			nearest := from.towards(to, min(max(pixel.sub(from).dot(along)/along.dot(along), 0), 1))
			setPixel(picture, x, y, lineInk, min(max(2.2-pixel.sub(nearest).length(), 0), 1))
		}
	}
}

func setPixel(picture *image.RGBA, x, y int, colour vec, alpha float64) {
	pixel := picture.Pix[picture.PixOffset(x, y):][:4]
	for i, channel := range [3]float64{colour.x, colour.y, colour.z} {
		value := channel * 255
		if value > 255 {
			value = 255
		}
		pixel[i] = uint8(float64(pixel[i])*(1-alpha) + value*alpha + 0.5)
	}
	pixel[3] = 255
}
