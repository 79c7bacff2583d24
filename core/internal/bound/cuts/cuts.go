// Package cuts finds rows that all integer solutions of a linear program meet, and that a solution of its relaxation breaks.
// Floating point only suggests which rows to add up. The cuts themselves are worked out in integers, so they hold without a margin.
package cuts

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

const (
	// A cut must be leastEfficacy away from the solution, and its cosine with a better one at most mostParallel.
	leastEfficacy, mostParallel = 1e-4, 0.9
	// Its weights stay below mostWeight, for the sake of the relaxation's accuracy.
	mostWeight = 1 << 30
	// A value is at a bound if it is within atBound of it.
	atBound = 1e-6
	// A cut may have leastLength terms, and one more for each of so many variables. Longer ones slow every pivot.
	leastLength, variablesPerTerm = 30, 30
)

// A Cut says that its entries add up to at most Upper.
type Cut struct {
	Entries []program.Entry
	Upper   int64
	// efficacy is the distance from the solution, and length that of the weights.
	efficacy, length float64
}

// A Separator collects cuts for one solution.
type Separator struct {
	p      *program.Program
	budget *budget.Budget
	// These go on past the variables, with the sum of each row.
	domains []model.Range
	x       []float64
	// sizes bounds that of each row's terms, added up.
	sizes []float64

	found []Cut
	terms []term
	// dense is 0 between uses, and listed has where it may not be.
	dense  []int64
	listed []int32
}

// A term of a base row is a weight times how far a variable, or the sum of a row, is from one of its bounds.
type term struct {
	index int32
	// down is set if that is the upper.
	down         bool
	weight, span int64
	distance     float64
}

// New takes a solution within the domains.
func New(p *program.Program, domains []model.Range, x []float64, b *budget.Budget) *Separator {
	s := &Separator{p: p, budget: b, domains: slices.Clone(domains), x: slices.Clone(x), sizes: make([]float64, p.M()), dense: make([]int64, p.N())}
	for i, sides := range p.Sides {
		entries, sum := p.Rows.At(int32(i)), 0.0
		for _, e := range entries {
			sum += float64(float64(e.Weight) * x[e.Index])
			s.sizes[i] += float64(math.Abs(float64(e.Weight)) * float64(1+program.Largest(domains[e.Index])))
		}
		reach := program.Reach(entries, domains)
		s.domains, s.x = append(s.domains, model.Range{Lower: max(reach.Lower, sides.Lower), Upper: min(reach.Upper, sides.Upper)}), append(s.x, sum)
	}
	b.Spend(int64(8 * p.Size()))
	return s
}

// addTerm measures a variable from its nearer bound, and returns what that takes from the side.
func (s *Separator) addTerm(index int32, w int64) int64 {
	d, x := s.domains[index], s.x[index]
	t, bound := term{index: index, weight: w, span: d.Upper - d.Lower, distance: x - float64(d.Lower)}, d.Lower
	if 2*t.distance > float64(t.span) {
		t, bound = t.complemented(), d.Upper
	}
	if t.span > 0 && w != 0 {
		s.terms = append(s.terms, t)
	}
	return w * bound
}

// complemented measures from the other bound. That takes the old weight times the span from the side.
func (t term) complemented() term {
	t.down, t.weight, t.distance = !t.down, -t.weight, float64(t.span)-t.distance
	return t
}

func (s *Separator) addRow(row int32, times int64) {
	entries := s.p.Rows.At(row)
	for _, e := range entries {
		s.addDense(e.Index, times*e.Weight)
	}
	s.budget.Spend(int64(4 * len(entries)))
}

func (s *Separator) addDense(u int32, w int64) {
	if s.dense[u] == 0 {
		s.listed = append(s.listed, u)
	}
	s.dense[u] += w
}

// takeDense visits the weights that are not 0, and clears them.
func (s *Separator) takeDense(visit func(u int32, w int64)) {
	for _, u := range s.listed {
		if w := s.dense[u]; w != 0 {
			s.dense[u] = 0
			visit(u, w)
		}
	}
	s.budget.Spend(int64(10 * len(s.listed)))
	s.listed = s.listed[:0]
}

// keep states the cut that the terms, with other weights, add up to at most upper, on the variables.
func (s *Separator) keep(weight func(term) int64, upper int64) {
	n, size := int32(s.p.N()), math.Abs(float64(upper))
	for _, t := range s.terms {
		w, d := weight(t), s.domains[t.index]
		bound, own := d.Lower, float64(program.Largest(d))
		if t.down {
			w, bound = -w, d.Upper
		}
		switch upper += w * bound; {
		case w == 0:
		case t.index < n:
			s.addDense(t.index, w)
		default:
			s.addRow(t.index-n, w)
			own = s.sizes[t.index-n]
		}
		size += float64(2 * math.Abs(float64(w)) * own)
	}
	c := Cut{}
	s.takeDense(func(u int32, w int64) {
		if d := s.domains[u]; program.Fixed(d) {
			upper -= w * d.Lower
		} else {
			c.Entries = append(c.Entries, program.Entry{Index: u, Weight: w})
		}
	})
	// Past that size a sum may have wrapped around.
	if size >= program.MostReach || len(c.Entries) == 0 || len(c.Entries) > leastLength+int(n)/variablesPerTerm {
		return
	}
	c.Upper = program.Strengthen(c.Entries, program.AtMost(upper), s.domains).Upper
	excess := -float64(c.Upper)
	for _, e := range c.Entries {
		w := float64(e.Weight)
		if excess, c.length = excess+float64(w*s.x[e.Index]), c.length+float64(w*w); math.Abs(w) > mostWeight {
			return
		}
	}
	c.length = math.Sqrt(c.length)
	if c.efficacy = excess / c.length; c.efficacy > leastEfficacy {
		s.found = append(s.found, c)
	}
}

// Best has at most so many of the cuts that were found, with at most so many entries. They are the deepest that are not nearly parallel.
func (s *Separator) Best(count, entries int) (best []Cut) {
	slices.SortStableFunc(s.found, func(a, b Cut) int { return cmp.Compare(b.efficacy, a.efficacy) })
	for _, c := range s.found {
		if len(best) == count || s.budget.Poll() {
			break
		}
		if len(c.Entries) > entries {
			continue
		}
		for _, e := range c.Entries {
			s.addDense(e.Index, e.Weight)
		}
		parallel := func(other Cut) bool {
			var product float64
			for _, e := range other.Entries {
				product += float64(float64(e.Weight) * float64(s.dense[e.Index]))
			}
			s.budget.Spend(int64(2 * len(other.Entries)))
			return product > mostParallel*c.length*other.length
		}
		if !slices.ContainsFunc(best, parallel) {
			best, entries = append(best, c), entries-len(c.Entries)
		}
		s.takeDense(func(int32, int64) {})
	}
	return best
}
