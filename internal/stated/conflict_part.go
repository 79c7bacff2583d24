package stated

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// A missing bound is put at most widestBox beyond the model's. Where the steps of continuous variables are too coarse, each becomes refinement steps.
const widestBox, refinement = 1 << 24, 1024

// A Part asks whether some rows and conditions can hold as the author stated the variables. If Outer is infeasible, so is
// the part, and if Inner is feasible, so is the part. The models are unchecked, since wider bounds may be too wide for a product.
type Part struct {
	// Inner is nil if Outer tells both.
	Outer, Inner *Model
	// Refined is set if Outer has finer steps than the model.
	Refined bool
}

// An ownRow is a copy that may be changed.
type ownRow struct {
	core.Constraint
	constants []float64
}

// Part takes both lists in ascending order. Bounds that are not Stated rest on all the rows, so it derives them again from these.
func (s *System) Part(rows, conditions []int) Part {
	domains := make([]Domain, s.m.n)
	for u := range domains {
		domains[u] = s.m.Domain(u)
	}
	if !s.m.HasOrigins() {
		return Part{Outer: s.model(s.rowsWithin(rows, domains), conditions, domains)}
	}
	b, width := s.statedBounds(conditions), 1.0
	b.derive(rows)
	for _, k := range rows {
		width += b.reach(k)
	}
	for _, k := range rows {
		s.Factors(k, func(u int) { domains[u] = b.box(u, math.Ceil(min(width, widestBox))) })
	}
	var sure []int
	inner := slices.Clone(domains)
	for u := range s.madeBits {
		inner[u].Highest = min(inner[u].Highest, 1)
	}
	for _, k := range rows {
		if s.isOutgrownSet(k, domains) {
			s.Factors(k, func(u int) { inner[u] = s.m.Domain(u) })
		} else if !b.leavesOpen(k) && !s.multipliesContinuous(k) {
			sure = append(sure, k)
		}
	}
	outer := s.rowsWithin(sure, domains)
	part := Part{Refined: slices.ContainsFunc(outer, s.losesByRounding)}
	if part.Refined || len(sure) < len(rows) || !slices.Equal(inner, domains) {
		part.Inner = s.model(s.rowsWithin(rows, inner), conditions, inner)
	}
	if part.Refined {
		s.refine(outer, domains)
	}
	part.Outer = s.model(outer, conditions, domains)
	return part
}

func (s *System) isContinuous(u int) bool { return s.m.IsContinuous(u) || s.madeBits[u] }

func (s *System) multipliesContinuous(row int) bool {
	return slices.ContainsFunc(s.m.Rows[row].Terms, func(t core.Term) bool {
		k := t.Variable - s.m.n - len(s.products)
		if k < 0 {
			return false
		}
		u, v := s.m.RowPairs.At(k)
		return s.isContinuous(u) || s.isContinuous(v)
	})
}

// switchOf is that of [origins], if the row rests on the bounds.
func (s *System) switchOf(row int) (literal int, rests bool) {
	at, rests := slices.BinarySearch(s.m.origins.rows, int32(row))
	if !rests {
		return 0, false
	}
	return int(s.m.origins.switches[at]), true
}

// isOutgrownSet reports whether the row no longer says what its set does. A sum of products needs only that none is negative.
func (s *System) isOutgrownSet(row int, domains []Domain) (outgrown bool) {
	if literal, rests := s.switchOf(row); !rests || literal >= 0 {
		return false
	}
	products := slices.ContainsFunc(s.m.Rows[row].Terms, func(t core.Term) bool { return t.Variable >= s.m.n })
	s.Factors(row, func(u int) {
		own := s.m.Domain(u)
		outgrown = outgrown || domains[u].Lowest < min(0, own.Lowest) || !products && domains[u].Highest > 1
	})
	return outgrown
}

// rowsWithin copies the rows. Where its condition fails, an indicator gets the room that these domains need.
func (s *System) rowsWithin(rows []int, domains []Domain) (copies []ownRow) {
	var b bounds
	for _, k := range rows {
		row := ownRow{s.m.Rows[k], slices.Clone(s.m.RowConstants.of(k))}
		row.Terms = slices.Clone(row.Terms)
		literal, rests := s.switchOf(k)
		var wider bool
		if rests && literal >= 0 {
			s.Factors(k, func(u int) {
				wider = wider || domains[u].Lowest < s.m.Domain(u).Lowest || domains[u].Highest > s.m.Domain(u).Highest
			})
		}
		if wider {
			for u := len(b.ends); u < len(domains); u++ {
				b = bounds{s, append(b.ends, [2]float64{float64(domains[u].Lowest), float64(domains[u].Highest)})}
			}
			row.switchOff(literal, math.Ceil(1.01*b.size(k)))
		}
		copies = append(copies, row)
	}
	return copies
}

// switchOff moves the sum so far from its one side where the literal fails.
func (r *ownRow) switchOff(literal int, room float64) {
	if math.IsInf(r.Lower, 0) {
		room = -room
	}
	if literal%2 == 1 {
		r.constants, room = append(r.constants, room), -room
	}
	r.Terms = append(r.Terms, core.Term{Variable: literal / 2, Weight: room})
}

// slack is how far the sides must move apart, if the row is to hold still once each continuous variable is rounded down to a step.
// Among integers a strict inequality gives 1 back, so a row such as x - y ≤ b loses nothing.
func (s *System) slack(r ownRow) (below, above float64) {
	isFraction := func(w float64) bool { return !exact.IsInteger(w) }
	fractions := isFraction(r.Lower) || isFraction(r.Upper) || slices.ContainsFunc(r.constants, isFraction)
	for _, t := range r.Terms {
		if fractions = fractions || isFraction(t.Weight); s.isContinuous(t.Variable) {
			below, above = below+max(0, t.Weight), above+max(0, -t.Weight)
		}
	}
	if fractions {
		return below, above
	}
	return max(0, below-1), max(0, above-1)
}

func (s *System) losesByRounding(r ownRow) bool {
	below, above := s.slack(r)
	return below > 0 && !math.IsInf(r.Lower, 0) || above > 0 && !math.IsInf(r.Upper, 0)
}

// refine makes the steps finer and adds the slack, which then counts for little. The rows hold for every real point, rounded down.
func (s *System) refine(rows []ownRow, domains []Domain) {
	for u, d := range domains {
		if s.isContinuous(u) {
			reach := int64(largestValue / refinement)
			domains[u] = Domain{Lowest: max(d.Lowest, -reach-1) * refinement, Highest: min(d.Highest, reach+1) * refinement}
		}
	}
	for k := range rows {
		r := &rows[k]
		if !slices.ContainsFunc(r.Terms, func(t core.Term) bool { return s.isContinuous(t.Variable) }) {
			continue
		}
		below, above := s.slack(*r)
		// The further step is for a decimal that is no longer the same once it is multiplied.
		r.Lower, r.Upper = float64(r.Lower*refinement)-math.Ceil(below)-1, float64(r.Upper*refinement)+math.Ceil(above)+1
		for j := range r.constants {
			r.constants[j] *= refinement
		}
		for j, t := range r.Terms {
			if !s.isContinuous(t.Variable) {
				r.Terms[j].Weight *= refinement
			}
		}
	}
}
