package implicit

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/implicit/grid"
	"qpbf/internal/stated"
)

const (
	// A subproblem has from so many cells to twice that, and gets so much work for each.
	regionCells, regionWork = 150, int64(2e4)
	// Under a dense matrix it grows with the work of its turn, up to so many cells.
	mostRegionCells = 2500
	// A region is so many times as large as the subproblem that is drawn from it.
	regionFactor = 4
	// A region grows along so many entries of a row.
	entriesOfRow = 8
	// The seed of a region is the cheapest of so many cells.
	seedCandidates = 16
)

// region solves for some cells of the broken constraints, or else for one that is in doubt, and for the cells with the cheapest steps around those.
func (s *search) region(work int64, b *budget.Budget) error {
	count := regionCells + s.rng.IntN(regionCells)
	if s.Squares != nil && s.Squares.Dense() {
		count = max(count, min(mostRegionCells, int(math.Sqrt(float64(work)/float64(listedWorkPerPair+len(s.Weights)/4)))))
	}
	seeds := s.inBrokenRows(count / 2)
	if seeds == nil {
		seeds = []int32{s.doubtful()}
	}
	var ranked []lists.Ranked
	for k, cell := range s.grow(seeds, regionFactor*count) {
		if ranked = append(ranked, lists.Ranked{Item: cell, Rank: -math.MaxFloat32}); k >= len(seeds) {
			ranked[k].Rank = s.cheapest(int(cell))
		}
	}
	s.budget.Spend(int64(len(ranked)) * (500 + 10*s.GradientWork()))
	if p := s.newSubproblem(lists.Lowest(ranked, count)); p != nil {
		return p.solveListed(max(regionWork*int64(count), work/4), b)
	}
	return nil
}

func (s *search) cheapest(cell int) float32 {
	_, cost := s.Cheaper(cell, s.Gradient(cell))
	return cost
}

// inBrokenRows draws at most so many cells, row by row.
func (s *search) inBrokenRows(count int) (cells []int32) {
	sums := s.sums()
	for _, i := range s.rng.Perm(len(sums)) {
		if s.excess(i, sums[i]) == 0 {
			continue
		}
		row := s.Rows.Row(i)
		for k, first := 0, s.rng.IntN(max(1, len(row))); k < len(row) && len(cells) < count; k++ {
			if cell := row[(first+k)%len(row)].Offset; !slices.Contains(cells, cell) {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

func (s *search) doubtful() int32 {
	seed := s.Cell(s.rng.IntN(s.N()))
	for range seedCandidates {
		if cell := s.Cell(s.rng.IntN(s.N())); s.cheapest(cell) < s.cheapest(seed) {
			seed = cell
		}
	}
	return int32(seed)
}

// grow lists so many cells, breadth first along the terms. Where those lead no further, it goes on from a random cell.
func (s *search) grow(seeds []int32, count int) (cells []int32) {
	seen := map[int32]bool{}
	add := func(cell int) {
		if !seen[int32(cell)] && len(cells) < count {
			cells, seen[int32(cell)] = append(cells, int32(cell)), true
		}
	}
	for _, seed := range seeds {
		add(int(seed))
	}
	var steps []stated.Point
	if s.Convolution != nil || s.Axes > 1 {
		steps = s.stepsWithin(stated.Point{1, 1, 1})
	}
	for next := 0; len(cells) < min(count, s.N()); next++ {
		for next == len(cells) {
			add(s.Cell(s.rng.IntN(s.N())))
		}
		cell := int(cells[next])
		for k, at := 0, s.PlaceOf(cell); k < 2*len(steps); k++ {
			if step, sign := steps[k/2], 1-2*(k%2); s.Inside(stated.Point{at[0] + sign*step[0], at[1] + sign*step[1], at[2] + sign*step[2]}) {
				add(cell + sign*s.Shift(step))
			}
		}
		for arc := range s.Arcs(cell) {
			add(arc.Other)
		}
		if s.growAlong(s.Rows, cell, add); steps == nil {
			s.growAlong(s.Squares, cell, add)
		}
	}
	return cells
}

// growAlong takes the short rows whole, and some cells of each long one unless it has a good part of all.
func (s *search) growAlong(m *grid.Matrix, cell int, add func(int)) {
	if m == nil || m.Dense() {
		return
	}
	for _, e := range m.Column(cell, nil) {
		row := m.Row(int(e.Offset))
		for k, first := 0, s.rng.IntN(len(row)); k < min(len(row), entriesOfRow) && 4*len(row) < s.N(); k++ {
			add(int(row[(first+k)%len(row)].Offset))
		}
	}
}
