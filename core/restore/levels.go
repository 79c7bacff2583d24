package restore

import (
	"context"
	"image"
	"math"
)

const white = 255

// Levels are the shades of ink and of paper before the blur, from 0 for black to 255 for white. Ink is the darker.
type Levels struct{ Ink, Paper float64 }

var blackOnWhite = Levels{0, white}

// inkOf is the share of ink in a shade.
func (l Levels) inkOf(shade float32) float64 { return (l.Paper - float64(shade)) / (l.Paper - l.Ink) }

// possible brings the levels within black and white, at least a shade apart.
func (l Levels) possible() Levels {
	ink := min(max(l.Ink, 0), white-1)
	return Levels{ink, min(max(l.Paper, ink+1), white)}
}

// survey sketches the busiest part of the photo, to find the deviation of its noise, and its levels unless those are given.
// It also restores what clipping took from the noise.
func (p *photo) survey(ctx context.Context, given Levels) (l Levels, noise float64) {
	s := p.newSketch(p.busiest())
	if given != (Levels{}) {
		noise, _ = s.judge(s.draw(ctx, given, false))
		p.unclip(noise)
		noise, _ = s.judge(given)
		return given, noise
	}
	l = s.draw(ctx, s.extremes(), true)
	noise, _ = s.judge(s.regress(l, 0))
	p.unclip(noise)
	l = s.regress(l, 0).possible()
	noise, _ = s.judge(l)
	// Such a contrast is what a sketch makes of noise on a blank page.
	if l.Paper-l.Ink < max(2*noise, 4) {
		mean, _ := p.spread(s.area)
		if mean < white/2 {
			return Levels{mean, white}.possible(), noise
		}
		return Levels{0, mean}.possible(), noise
	}
	return s.deepen(ctx, l)
}

// busiest is the patch whose shades vary most.
func (p *photo) busiest() (best image.Rectangle) {
	size := image.Pt(min(p.width, 56+2*p.kernel.Width), min(p.height, 56+2*p.kernel.Height))
	most := -1.0
	for top := 0; top < p.height; top += (size.Y + 1) / 2 {
		for left := 0; left < p.width; left += (size.X + 1) / 2 {
			corner := image.Pt(min(left, p.width-size.X), min(top, p.height-size.Y))
			patch := image.Rectangle{corner, corner.Add(size)}
			if _, variance := p.spread(patch); variance > most {
				best, most = patch, variance
			}
		}
	}
	return best
}

// spread gives the mean and the variance of the shades in an area.
func (p *photo) spread(area image.Rectangle) (mean, variance float64) {
	var sum, squares float64
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, shade := range p.shades[y*p.width+area.Min.X:][:area.Dx()] {
			sum, squares = sum+float64(shade), squares+float64(float64(shade)*float64(shade))
		}
	}
	n := float64(area.Dx() * area.Dy())
	mean = sum / n
	return mean, squares/n - float64(mean*mean)
}

// extremes are the darkest and the lightest means of 3×3 pixels in the area.
func (s *sketch) extremes() Levels {
	l := Levels{Ink: white}
	for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
		for x := s.area.Min.X; x < s.area.Max.X; x++ {
			mean, _ := s.spread(image.Rect(x-1, y-1, x+2, y+2).Intersect(s.area))
			l = Levels{min(l.Ink, mean), max(l.Paper, mean)}
		}
	}
	return l.possible()
}

// unclip moves pure black and white out by the mean excess of noise that passes them.
func (p *photo) unclip(noise float64) {
	excess := float32(max(0, float64(0.8*noise)-0.5))
	for u, shade := range p.shades {
		switch shade {
		case 0:
			p.shades[u] -= excess
		case white:
			p.shades[u] += excess
		}
	}
}

// deepen tries more contrast than the sketch was drawn with, since a stroke that is thinner than the blur never shows its own shade.
func (s *sketch) deepen(ctx context.Context, fitted Levels) (best Levels, noise float64) {
	const (
		// A thin black stroke is hard to tell from a wider grey one, but on white paper it is far more common, by so many nats a pixel.
		favour = 0.12
		// So near black or white, a level may be just that.
		pure = 8
	)
	best = fitted
	noise, least := s.judge(fitted)
	mean, _ := s.spread(s.area)
	// The ground is the more common level. It is taken to show somewhere.
	near, shown := fitted, s.extremes()
	near.Paper = min(near.Paper, shown.Paper)
	far, ground, figure := Levels{0, near.Paper}, white-near.Paper, float32(1)
	if fitted.inkOf(float32(mean)) > 0.5 {
		near = Levels{max(fitted.Ink, shown.Ink), fitted.Paper}
		far, ground, figure = Levels{near.Ink, white}, near.Ink, 0
	}
	if s.solid(figure) {
		return best, noise
	}
	// A depth is a share of the way from near to far.
	bestDepth := 0.0
	try := func(depth float64) {
		between := func(from, to float64) float64 { return from + float64((to-from)*depth) }
		l, bonus := Levels{between(near.Ink, far.Ink), between(near.Paper, far.Paper)}.possible(), 0.0
		if s.draw(ctx, l, false); depth == 1 && ground < pure {
			bonus = favour
		} else {
			l = s.regress(l, 0).possible()
		}
		if own, surprise := s.judge(l); surprise-bonus < least {
			best, noise, least, bestDepth = l, own, surprise-bonus, depth
		}
	}
	for _, depth := range []float64{0.25, 0.5, 0.75, 1} {
		try(depth)
	}
	for _, step := range []float64{0.125, 0.0625} {
		if middle := bestDepth; middle < 1 {
			try(middle - step)
			try(middle + step)
		}
	}
	return best, noise
}

// solid reports whether a fair part of what has this label is wider than the blur, and so shows its own shade.
func (s *sketch) solid(label float32) bool {
	var deep, all float64
	for y := range s.area.Dy() {
		_, blurred := s.row(y)
		for _, ink := range blurred {
			share := 1 - math.Abs(float64(ink-label))
			if all += share; share > 0.98 {
				deep++
			}
		}
	}
	return deep > all/10
}
