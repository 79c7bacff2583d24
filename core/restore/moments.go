package restore

import (
	"context"
	"math"
)

// anywhere is the share of the examples' weight that is spread over the whole
// image, so that a stroke stays possible where no example has one.
const anywhere = 0.3

// moments are the mean and the covariance of the examples, each shifted about
// at random. A few dozen examples say little about one pixel, but what they show
// beside it might as well have been drawn there. Shifts wrap round the edges, so
// this is the covariance of a real distribution, and positive semidefinite.
type moments struct {
	grid
	mean []float32
	// covariance has, at the index of an offset, the value for each pixel and the one at that offset.
	covariance [][]float32
	reach      int
}

// newMoments covers the pairs of pixels that are at most distance apart.
func newMoments(ctx context.Context, g grid, examples []Image, distance float64) (*moments, error) {
	s, spread := newStack(examples), bestSpread(ctx, g, examples)
	m := &moments{grid: g, reach: min(int(distance), g.width-1)}
	m.covariance = make([][]float32, m.index(offset{m.reach, min(int(distance), g.height-1)})+1)
	m.mean = m.product(s, offset{}, spread)
	offsets := []offset{{}}
	for d := range g.ahead(distance) {
		offsets = append(offsets, d)
	}
	return m, inParallel(ctx, len(offsets), func(k int) {
		d := offsets[k]
		table := m.product(s, d, spread)
		for u := range table {
			table[u] -= float32(m.mean[u] * m.mean[g.wrap(u, d)])
		}
		m.covariance[m.index(d)] = table
	})
}

// index numbers the offsets that lead to a later pixel, from 0 for no offset.
func (m *moments) index(d offset) int { return d.y*(2*m.reach+1) + d.x }

// product is, for each pixel, the chance of ink both there and at d from it.
func (m *moments) product(s stack, d offset, spread int) []float32 {
	table, total := make([]float32, m.pixels()), 0
	for u := range table {
		count := s.both(u, m.wrap(u, d))
		table[u], total = float32(count)/float32(s.examples), total+count
	}
	m.blur(table, spread)
	floor := float32(anywhere * float64(total) / float64(s.examples*len(table)))
	for u, near := range table {
		table[u] = float32((1-anywhere)*near) + floor
	}
	return table
}

func (g grid) wrap(u int, d offset) int {
	return (u/g.width+d.y)%g.height*g.width + (u%g.width+d.x+g.width)%g.width
}

// bestSpread finds how far to shift the examples: by the blur under which the
// mean of the others best predicts an example that is left out.
func bestSpread(ctx context.Context, g grid, examples []Image) int {
	const mostLeftOut = 16
	widest := max(g.width, g.height) / 2
	if len(examples) == 1 {
		return widest
	}
	total, others := make([]float32, g.pixels()), make([]float32, g.pixels())
	for _, example := range examples {
		for u, label := range example.Pixels {
			total[u] += float32(label)
		}
	}
	best, leastLoss := 0, math.Inf(1)
	for spread := 1; spread <= widest; spread *= 2 {
		loss, tries := 0.0, min(len(examples), mostLeftOut)
		for k := 0; k < tries && ctx.Err() == nil; k++ {
			leftOut := examples[k*len(examples)/tries].Pixels
			for u, label := range leftOut {
				others[u] = (total[u] - float32(label)) / float32(len(examples)-1)
			}
			g.blur(others, spread)
			for u, label := range leftOut {
				miss := float64(others[u]) - float64(label)
				loss += float64(miss * miss)
			}
		}
		if loss >= leastLoss {
			break
		}
		best, leastLoss = spread, loss
	}
	return best
}

// blur takes the mean over a square of side 2·spread+1 twice, in time independent of spread.
func (g grid) blur(table []float32, spread int) {
	across := make([]float32, len(table))
	for range 2 {
		for y := range g.height {
			movingMean(across[y*g.width:], table[y*g.width:], g.width, 1, spread)
		}
		for x := range g.width {
			movingMean(table[x:], across[x:], g.height, g.width, spread)
		}
	}
}

// movingMean averages a ring of n values that lie stride apart.
func movingMean(out, in []float32, n, stride, spread int) {
	spread = min(spread, (n-1)/2)
	sum := 0.0
	for k := -spread; k <= spread; k++ {
		sum += float64(in[(k+n)%n*stride])
	}
	enters, leaves := (spread+1)%n, (n-spread)%n
	for k := range n {
		out[k*stride] = float32(sum / float64(2*spread+1))
		sum += float64(in[enters*stride]) - float64(in[leaves*stride])
		if enters++; enters == n {
			enters = 0
		}
		if leaves++; leaves == n {
			leaves = 0
		}
	}
}
