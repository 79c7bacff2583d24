package restore

import (
	"context"
	"image"
	"math"
	"runtime"

	"qpbf/core/internal/base/parallel"
)

// A piece is pixels along one side of a photo that are near enough to gather some from beyond it.
type piece struct {
	band image.Rectangle
	// edge is the band's outermost line.
	edge image.Rectangle
}

// pieces covers each pixel near the border once.
func (p *photo) pieces() (pieces []piece) {
	across, down := p.kernel.Width/2, p.kernel.Height/2
	length := 96 + 8*max(across, down)
	top, left := min(down, p.height), min(across, p.width)
	bottom, right := max(top, p.height-down), max(left, p.width-across)
	add := func(band, edge image.Rectangle) {
		if band = band.Intersect(p.bounds()); !band.Empty() {
			pieces = append(pieces, piece{band, edge.Intersect(band)})
		}
	}
	for x := 0; x < p.width; x += length {
		add(image.Rect(x, 0, x+length, top), image.Rect(0, 0, p.width, 1))
		add(image.Rect(x, bottom, x+length, p.height), image.Rect(0, p.height-1, p.width, p.height))
	}
	for y := top; y < bottom; y += length {
		add(image.Rect(0, y, left, min(y+length, bottom)), image.Rect(0, 0, 1, p.height))
		add(image.Rect(right, y, p.width, min(y+length, bottom)), image.Rect(p.width-1, 0, p.width, p.height))
	}
	return pieces
}

// ownInk is each pixel's share of ink, less what the blur drew in from beyond the border. Sketches find that,
// so it does not matter whether the blur padded, mirrored, repeated or wrapped the image, or the photo was cropped.
func (p *photo) ownInk(ctx context.Context, l Levels, noise float64) []float64 {
	ink := make([]float64, len(p.shades))
	for u, shade := range p.shades {
		ink[u] = l.inkOf(shade)
	}
	pieces := p.pieces()
	parallel.For(runtime.GOMAXPROCS(0), len(pieces), func() bool { return ctx.Err() != nil }, func(_, k int) {
		band := pieces[k].band
		s := p.sketchPiece(ctx, pieces[k], l, noise)
		for u := range s.x {
			if s.place(u).In(p.bounds()) {
				s.x[u] = 0
			}
		}
		s.blur.apply(s.blurred, s.x)
		for y := band.Min.Y; y < band.Max.Y; y++ {
			_, drawn := s.row(y - s.area.Min.Y)
			for x := band.Min.X; x < band.Max.X; x++ {
				ink[y*p.width+x] -= float64(drawn[x-s.area.Min.X])
			}
		}
	})
	return ink
}

// sketchPiece takes no time for an edge that is all paper or all ink.
func (p *photo) sketchPiece(ctx context.Context, at piece, l Levels, noise float64) *sketch {
	mean, _ := p.spread(at.edge)
	allowed := 0.25 + 2*noise/math.Sqrt(float64(at.edge.Dx()*at.edge.Dy()))
	for ink, level := range []float64{l.Paper, l.Ink} {
		if math.Abs(mean-level) <= allowed {
			s := p.newSketch(at.band)
			for u := range s.x {
				s.x[u] = float32(ink)
			}
			return s
		}
	}
	s := p.newSketch(at.band.Inset(-8 - max(p.kernel.Width, p.kernel.Height)).Intersect(p.bounds()))
	// What a sketch gets wrong here, no search can mend.
	s.steps *= 2
	s.draw(ctx, l, false)
	return s
}
