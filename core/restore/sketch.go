package restore

import (
	"context"
	"image"
	"math"
	"slices"

	"qpbf/internal/portable"
)

const (
	// stiffness is the log-odds against two adjacent pixels being unlike.
	stiffness = 1.25
	// A step of a sketch keeps at most this share of the last one's speed.
	momentum = 0.97
)

// A photo is a blurred image, from 0 for black to 255 for white.
type photo struct {
	grid
	shades []float32
	// kernel is as [Kernel.gathering] gives it.
	kernel Kernel
}

func (p *photo) bounds() image.Rectangle { return image.Rect(0, 0, p.width, p.height) }

// A sketch is a quick deblurring of part of a photo. It also has the pixels about that part which the blur has
// drawn in, even beyond the photo's border, and assumes nothing of them. It finds what the model must be told.
type sketch struct {
	*photo
	area           image.Rectangle
	stride, steps  int
	blur, backward *filter
	// x is how much ink each pixel has, from the first that the area's corner gathers.
	// blurred has the same stride, but starts at that corner.
	x, blurred []float32
}

func (p *photo) newSketch(area image.Rectangle) *sketch {
	s := &sketch{photo: p, area: area, steps: 200, stride: area.Dx() + p.kernel.Width - 1}
	turned := Kernel{p.kernel.Width, p.kernel.Height, slices.Clone(p.kernel.Weights)}
	slices.Reverse(turned.Weights)
	s.blur, s.backward = newFilter(p.kernel, s.stride), newFilter(turned, s.stride)
	s.x = make([]float32, s.stride*(area.Dy()+p.kernel.Height-1))
	s.blurred = make([]float32, len(s.x))
	return s
}

// place is where x[u] lies in the photo.
func (s *sketch) place(u int) image.Point {
	return s.area.Min.Add(image.Pt(u%s.stride-s.kernel.Width/2, u/s.stride-s.kernel.Height/2))
}

// row has the photo's shades along one row of the area, and the blurred sketch there.
func (s *sketch) row(y int) (shades, blurred []float32) {
	return s.shades[(s.area.Min.Y+y)*s.width+s.area.Min.X:][:s.area.Dx()], s.blurred[y*s.stride:][:s.area.Dx()]
}

// draw lowers the squared error plus the boundary's length over [0, 1], by projected gradient with momentum, under a
// growing push away from 1/2, and rounds. If free is set it also fits the levels, whose contrast then errs on the low side.
func (s *sketch) draw(ctx context.Context, l Levels, free bool) Levels {
	for u := range s.x {
		at := s.place(u)
		column, row := min(max(at.X, 0), s.width-1), min(max(at.Y, 0), s.height-1)
		s.x[u] = min(max(float32(l.inkOf(s.shades[row*s.width+column])), 0), 1)
	}
	ahead, slope, errors := slices.Clone(s.x), make([]float32, len(s.x)), make([]float32, len(s.x)+s.blur.reach)
	var own, gain, beta, push float64
	for _, w := range s.kernel.Weights {
		own, gain = own+float64(w*w), gain+math.Abs(w)
	}
	for step := 0; step < s.steps && ctx.Err() == nil; step++ {
		done := float64(float64(step) / float64(s.steps))
		s.blur.apply(s.blurred, ahead)
		if free && step > 3 && step%2 == 0 {
			boundary, doubt := s.roughness()
			l = s.regress(l, float64(beta*boundary*(1-done))+float64(push*doubt))
		}
		beta = float64(2 * stiffness * s.errors(errors[s.blur.reach:], l))
		// At its greatest, the push leaves each pixel's energy linear, as that of a bit is.
		push = float64((own + float64(4*beta)) * done * done * done)
		s.backward.apply(slope, errors)
		s.advance(ahead, slope, float32(beta), float32(push), float32(1/(float64(gain*gain)+float64(8*beta))), min(float32(step)/float32(step+3), momentum))
	}
	for u, ink := range s.x {
		s.x[u] = float32(math.Round(float64(ink)))
	}
	s.blur.apply(s.blurred, s.x)
	return l
}

// errors sets out to the blurred sketch less the photo, in units of ink, and returns their mean square.
func (s *sketch) errors(out []float32, l Levels) float64 {
	paper, scale, sum := float32(l.Paper), float32(1/(l.Paper-l.Ink)), 0.0
	for y := range s.area.Dy() {
		shades, blurred := s.row(y)
		own, squares := out[y*s.stride:][:len(shades)], float32(0)
		for k, shade := range shades {
			own[k] = blurred[k] - float32((paper-shade)*scale)
			squares += float32(own[k] * own[k])
		}
		sum += float64(squares)
	}
	return sum / float64(s.area.Dx()*s.area.Dy())
}

// advance steps from the point ahead, where the squared error has this slope, and looks ahead again.
func (s *sketch) advance(ahead, slope []float32, beta, push, rate, speed float32) {
	for first := 0; first < len(ahead); first += s.stride {
		row, out := ahead[first:][:s.stride], slope[first:][:s.stride]
		above, below := ahead[max(first-s.stride, 0):][:len(row)], ahead[min(first+s.stride, len(ahead)-s.stride):][:len(row)]
		for k, here := range row {
			bulge := float32(4*here) - above[k] - below[k] - row[max(k-1, 0)] - row[min(k+1, len(row)-1)]
			out[k] += float32(beta*bulge) + float32(push*(0.5-here))
		}
	}
	for u, last := range s.x {
		s.x[u] = clampInk(ahead[u] - float32(rate*slope[u]))
		ahead[u] = s.x[u] + float32(speed*(s.x[u]-last))
	}
}

// clampInk also drops traces, which would decay into slow subnormal numbers.
func clampInk(ink float32) float32 {
	if ink < 1e-6 {
		return 0
	} else if ink > 1 {
		return 1
	}
	return ink
}

// roughness has two means over the pixels: of the squared steps to the next ones, and of x(1-x).
func (s *sketch) roughness() (boundary, doubt float64) {
	for first := 0; first < len(s.x); first += s.stride {
		row, above := s.x[first:][:s.stride], s.x[max(first-s.stride, 0):][:s.stride]
		var steps, between float32
		for k, here := range row {
			across, down := here-row[max(k-1, 0)], here-above[k]
			steps, between = steps+(float32(across*across)+float32(down*down)), between+float32(here*(1-here))
		}
		boundary, doubt = boundary+float64(steps), doubt+float64(between)
	}
	return boundary / float64(len(s.x)), doubt / float64(len(s.x))
}

// regress fits the levels by least squares, with a cost of ridge for the square of their contrast.
// It keeps the old ones if the sketch shows no contrast.
func (s *sketch) regress(old Levels, ridge float64) Levels {
	var ink, shade, square, product float64
	for y := range s.area.Dy() {
		shades, blurred := s.row(y)
		for k := range shades {
			b, g := float64(blurred[k]), float64(shades[k])
			ink, shade, square, product = ink+b, shade+g, square+float64(b*b), product+float64(b*g)
		}
	}
	n := float64(s.area.Dx() * s.area.Dy())
	ink, shade = ink/n, shade/n
	variance := square/n - float64(ink*ink)
	contrast := (float64(ink*shade) - product/n) / (variance + ridge)
	if !(variance > 1e-9 && contrast >= 1) {
		return old
	}
	paper := shade + float64(contrast*ink)
	return Levels{Ink: paper - contrast, Paper: paper}
}

// judge gives the deviation of the noise that the sketch leaves, in shades, and how unlikely the sketch is, in nats a pixel.
func (s *sketch) judge(l Levels) (noise, surprise float64) {
	const rounding = 0.29 // the deviation that whole shades have of themselves
	noise = max(math.Sqrt(s.errors(make([]float32, len(s.x)), l))*(l.Paper-l.Ink), rounding)
	boundary, _ := s.roughness()
	return noise, portable.Log(noise) + float64(stiffness*boundary)
}
