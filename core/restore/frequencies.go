package restore

import (
	"cmp"
	"context"
	"slices"
	"sort"
)

const (
	// A pair of labels is dropped when fewer than one in this many examples show it.
	rarest = 10
	// paperBalance is the default β times the pairs of a pixel.
	paperBalance = 1.0
	// usualPairs is the most that the default radius gives: every pair, up to 64×64 pixels.
	usualPairs = 1 << 23
)

// learnFrequencies makes the energy of the paper's "Image Restoration":
//
//	E(x) = α Σ -1/(1+|y[u]-x[u]|) - β Σ f[u,v](x[u], x[v])
//
// where f is the share of the examples with those two labels, and each pair
// counts once. The paper prints the second sum with a plus, which would reward
// the rare patterns. The cost is the pairs times the examples over 64.
func learnFrequencies(ctx context.Context, g grid, examples []Image, o Options) (*Prior, error) {
	radius := min(cmp.Or(o.Radius, g.usualRadius()), g.diameter())
	if o.LowRank && radius == g.diameter() && g.suitsSquares(len(examples)) {
		return learnSquares(g, examples, o), ctx.Err()
	}
	p, err := newPairs(g, radius)
	if err != nil {
		return nil, err
	}
	pairsOfPixel := max(1, 2*float64(cap(p.other))/float64(g.pixels()))
	// The linear terms are summed in integer counts and scaled last, so that they round once.
	unit := -cmp.Or(o.Beta, paperBalance/pairsOfPixel) / float64(len(examples))
	s, ahead := newStack(examples), slices.Collect(g.ahead(p.radius))
	for u := range g.pixels() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, d := range ahead {
			if v, inside := g.step(u%g.width, u/g.width, d); inside {
				n00, n01, n10, n11 := s.common(u, v)
				p.constant += float64(n00)
				p.linear[u] += float64(n11 - n00 + n10 - n01)
				p.linear[v] += float64(n11 - n00 - n10 + n01)
				p.add(v, float64(n01+n10-n00-n11)*unit/2)
			}
		}
		p.linear[u] *= unit / 2
		p.endRow()
	}
	p.constant *= unit
	return &Prior{pairs: p, name: "paper", alpha: cmp.Or(o.Alpha, 1), costs: paperCosts}, nil
}

func paperCosts(Image) (agree, differ float64) { return -1, -0.5 }

// usualRadius is the largest integer radius that gives at most usualPairs, and at least 1.
func (g grid) usualRadius() float64 {
	return float64(1 + sort.Search(int(g.diameter())-1, func(k int) bool { return g.countPairs(float64(k+2)) > usualPairs }))
}

// common counts the examples with each pair of labels at u and v; a rare pair counts as none.
func (s stack) common(u, v int) (n00, n01, n10, n11 int) {
	kept := func(count int) int {
		if count*rarest < s.examples {
			return 0
		}
		return count
	}
	atU, atV, both := s.both(u, u), s.both(v, v), s.both(u, v)
	return kept(s.examples - atU - atV + both), kept(atV - both), kept(atU - both), kept(both)
}
