package stated

import (
	"math"
	"math/bits"
	"slices"

	"qpbf/internal/exact"
)

func (t *Squares) addEnergy(s *sum, d *domains, values []int64) {
	if t.addDecimals(s, d, values) {
		return
	}
	if t.KernelShape != nil {
		t.addConvolution(s, values)
	}
	var residual partials
	for i, target := range t.Targets {
		entries, variables := t.Row(i)
		residual = append(residual[:0], -target)
		for k, a := range entries {
			u := k
			if variables != nil {
				u = int(variables[k])
			}
			if values[u] != 0 {
				parts := exact.TwoProduct(a, float64(values[u]))
				residual = residual.plus(parts[0]).plus(parts[1])
			}
		}
		s.addSquare(t.RowWeight(i), residual)
	}
}

// partials are numbers that add up to one without rounding. Each holds what adding to those before it has lost.
type partials []float64

func (p partials) plus(w float64) partials {
	for k := 0; k < len(p) && w != 0; k++ {
		p[k], w = exact.TwoSum(p[k], w)
	}
	if w != 0 {
		return append(p, w)
	}
	return p
}

// addSquare adds w times the square of a sum.
func (s *sum) addSquare(w float64, parts partials) {
	add := func(a, b float64) {
		if w != 1 {
			s.addTimes(w, a, b)
			return
		}
		product := exact.TwoProduct(a, b)
		s.addFinite(product[0])
		s.addFinite(product[1])
	}
	for k, a := range parts {
		add(a, a)
		for _, b := range parts[:k] {
			add(2*a, b)
		}
	}
}

// A jump is a change of label along a row of the grid, which is 0 beyond its ends.
type jump struct{ at, by int32 }

// addConvolution convolves the jumps and sums along the row, which takes next to no time where labels seldom change.
func (t *Squares) addConvolution(s *sum, values []int64) {
	g, extent, centre := t.grid, t.Extent(), t.Centre()
	width, taps := g.Size[2], extent.Size[2]
	if g.N() == 0 {
		return
	}
	starts, jumps := jumpsOf(values, width)
	reversed := slices.Clone(t.Kernel)
	for row := range slices.Chunk(reversed, taps) {
		slices.Reverse(row)
	}
	pieces := splitForSums(reversed, 2*uint64(len(reversed))*uint64(g.Labels))
	sums := make([][]float64, len(pieces))
	for k := range sums {
		sums[k] = make([]float64, width+taps)
	}
	var residual partials
	for first := 0; first < g.N(); first += width {
		here := g.Place(first)
		for k, piece := range pieces {
			clear(sums[k])
			for tap := 0; tap < len(piece); tap += taps {
				at := extent.Place(tap)
				if source := (Point{here[0] + at[0] - centre[0], here[1] + at[1] - centre[1], 0}); g.Inside(source) {
					row := g.Index(source) / width
					addJumps(sums[k], jumps[starts[row]:starts[row+1]], piece[tap:][:taps])
				}
			}
			for x := 1; x < len(sums[k]); x++ {
				sums[k][x] += sums[k][x-1]
			}
		}
		targets := t.KernelTarget[first:][:width]
		if len(sums) == 1 {
			if squares, small := integerSquares(sums[0][centre[2]:], targets); small {
				s.addTimes(t.Weight(), squares, 1)
				continue
			}
		}
		for x, target := range targets {
			residual = append(residual[:0], -target)
			for _, own := range sums {
				residual = residual.plus(own[x+centre[2]])
			}
			s.addSquare(t.Weight(), residual)
		}
	}
}

// integerSquares is Σ (sum - target)², if those are integers so small that nothing rounds.
func integerSquares(sums, targets []float64) (squares float64, small bool) {
	for x, target := range targets {
		if float64(int32(target)) != target || float64(int32(sums[x])) != sums[x] {
			return 0, false
		}
		squares += (sums[x] - target) * (sums[x] - target)
	}
	return squares, squares < largestValue
}

func jumpsOf(values []int64, width int) (starts []int, jumps []jump) {
	starts = []int{0}
	for row := range slices.Chunk(values, width) {
		var last int64
		for x, value := range row {
			if value != last {
				jumps, last = append(jumps, jump{int32(x), int32(value - last)}), value
			}
		}
		if last != 0 {
			jumps = append(jumps, jump{int32(width), int32(-last)})
		}
		starts = append(starts, len(jumps))
	}
	return starts, jumps
}

func addJumps(sums []float64, jumps []jump, taps []float64) {
	for _, j := range jumps {
		own, by := sums[j.at:][:len(taps)], float64(j.by)
		for k, w := range taps {
			own[k] += by * w // Nothing rounds, fused or not.
		}
	}
}

// splitForSums cuts numbers into lists that add up to them. Within a list, no sum of up to reach numbers rounds.
func splitForSums(numbers []float64, reach uint64) (pieces [][]float64) {
	rest := slices.Clone(numbers)
	for {
		var extent exact.Extent
		if extent.Add(rest...); extent.Largest == 0 {
			return pieces
		}
		_, top := math.Frexp(extent.Largest)
		grain, piece := max(top-max(1, 53-bits.Len64(reach)), -1074), make([]float64, len(rest))
		for k, w := range rest {
			piece[k] = math.Ldexp(math.Trunc(math.Ldexp(w, -grain)), grain)
			rest[k] = w - piece[k]
		}
		pieces = append(pieces, piece)
	}
}
