package sample

import (
	"math"

	"bcfhub/domain"
)

// lens maps the model to pixels.
type lens struct {
	eye, right, down, ahead vec
	orthogonal              bool
	scale                   float64 // pixels per metre, at a distance of one metre if in perspective
	width, height           int
}

func newLens(c *domain.Camera, width, height int) lens {
	l := lens{eye: fromVector(c.Position), ahead: fromVector(c.Direction).unit(), orthogonal: c.Orthogonal, width: width, height: height}
	l.right = l.ahead.cross(fromVector(c.Up)).unit()
	l.down = l.ahead.cross(l.right)
	if l.scale = float64(height) / (2 * math.Tan(c.FieldOfView*math.Pi/360)); c.Orthogonal {
		l.scale = float64(height) / c.ViewToWorldScale
	}
	return l
}

// project returns a point's pixel, and as z its nearness: a measure that grows towards the eye and
// is linear across a flat face in the picture.
func (l *lens) project(p vec) vec {
	d := p.sub(l.eye)
	scale, nearness := l.scale, 200-d.dot(l.ahead)
	if !l.orthogonal {
		nearness = 1 / d.dot(l.ahead)
		scale *= nearness
	}
	return vec{float64(l.width)/2 + d.dot(l.right)*scale, float64(l.height)/2 + d.dot(l.down)*scale, nearness}
}

// unproject is the reverse of project.
func (l *lens) unproject(p vec) vec {
	distance, scale := 200-p.z, 1/l.scale
	if !l.orthogonal {
		distance = 1 / p.z
		scale *= distance
	}
	x, y := (p.x-float64(l.width)/2)*scale, (p.y-float64(l.height)/2)*scale
	return l.eye.add(l.right.times(x)).add(l.down.times(y)).add(l.ahead.times(distance))
}

// layer is a z-buffer. For each pixel it holds the nearest face, as its index plus one.
type layer struct {
	lens
	faces    []int32
	nearness []float32
}

// draw fills the layer with those faces that are see-through, or those that are not.
func (l *layer) draw(through lens, faces []face, seeThrough bool) {
	if l.lens = through; l.faces == nil {
		l.faces, l.nearness = make([]int32, l.width*l.height), make([]float32, l.width*l.height)
	}
	clear(l.faces)
	clear(l.nearness)
	near := plane{l.eye.add(l.ahead.times(0.05)), l.ahead.times(-1)}
	for i, f := range faces {
		sight := l.ahead
		if !l.orthogonal {
			sight = f.points[0].sub(l.eye)
		}
		if (f.alpha < 1) != seeThrough || f.normal.dot(sight) >= 0 {
			continue
		}
		points, _ := near.clip(f.points)
		for j, p := range points {
			points[j] = l.project(p)
		}
		l.fill(points, int32(i+1))
	}
}

// fill scans a convex polygon row by row.
func (l *layer) fill(points []vec, index int32) {
	if len(points) < 3 {
		return
	}
	bounds := hull{points}.bounds()
	for row := pixelAt(bounds.low.y, l.height); row < pixelAt(bounds.high.y, l.height); row++ {
		y := float64(row) + 0.5
		left, right := vec{x: math.Inf(1)}, vec{x: math.Inf(-1)}
		a := points[len(points)-1]
		for _, b := range points {
			if (a.y <= y) != (b.y <= y) {
				p := a.towards(b, (y-a.y)/(b.y-a.y))
				if p.x < left.x {
					left = p
				}
				if p.x > right.x {
					right = p
				}
			}
			a = b
		}
		from, to := pixelAt(left.x, l.width), pixelAt(right.x, l.width)
		slope := (right.z - left.z) / (right.x - left.x)
		z := left.z + (float64(from)+0.5-left.x)*slope
		for i := row*l.width + from; i < row*l.width+to; i++ {
			if float32(z) > l.nearness[i] {
				l.nearness[i], l.faces[i] = float32(z), index
			}
			z += slope
		}
	}
}

// isEven tells whether one face covers the three by three pixels that start at x and y. It looks
// at their corners and middle.
func (l *layer) isEven(x, y int) bool {
	if x+2 >= l.width || y+2 >= l.height {
		return false
	}
	top, bottom := l.faces[y*l.width+x:][:3], l.faces[(y+2)*l.width+x:][:3]
	return top[0] == top[2] && top[0] == bottom[0] && top[0] == bottom[2] && top[0] == l.faces[(y+1)*l.width+x+1]
}

// pixelAt returns the first pixel whose centre is at or past a coordinate.
func pixelAt(coordinate float64, size int) int {
	return int(math.Ceil(min(max(coordinate-0.5, 0), float64(size))))
}
