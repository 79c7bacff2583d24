package program

import (
	"slices"

	"qpbf/core/internal/model"
)

// mostRounds caps those of dual fixing, each of which may enable more.
const mostRounds = 6

var free = model.Range{Lower: -Infinite, Upper: Infinite}

// A Reduction is a program without the fixed variables and the idle rows of another, and the way back. Its objective is the other's.
type Reduction struct {
	*Program
	// Variables has the other program's number of each of the first variables. Any after those are the reduction's own.
	Variables []int32
	// values has one for each of the other program's variables.
	values []int64
}

// Whole is the reduction that changes nothing.
func Whole(p *Program) *Reduction {
	r := &Reduction{Program: p, Variables: make([]int32, p.N()), values: make([]int64, p.N())}
	for u := range r.Variables {
		r.Variables[u] = int32(u)
	}
	return r
}

// Expand gives the other program's values.
func (r *Reduction) Expand(x []int64) []int64 {
	all := slices.Clone(r.values)
	for k, u := range r.Variables {
		all[u] = x[k]
	}
	return all
}

// Project gives the values that are nearest to those of the other program, or nil for nil.
func (r *Reduction) Project(all []int64) []int64 {
	if all == nil {
		return nil
	}
	x := make([]int64, r.N())
	for k, d := range r.Domains {
		if x[k] = d.Lower; k < len(r.Variables) {
			x[k] = Nearest(d, all[r.Variables[k]])
		}
	}
	return x
}

// Then is r followed by a reduction of its program, and is nil if that is.
func (r *Reduction) Then(next *Reduction) *Reduction {
	if next == nil {
		return nil
	}
	both := &Reduction{Program: next.Program, values: r.Expand(next.values)}
	for _, k := range next.Variables {
		if int(k) < len(r.Variables) {
			both.Variables = append(both.Variables, r.Variables[k])
		}
	}
	return both
}

// Reduce keeps some optimum within the domains as they stand. It is nil if there is none. It narrows the domains further.
func (g *Propagator) Reduce() *Reduction {
	for round, more := 0, true; more; round++ {
		if !g.Propagate() {
			return nil
		}
		more = round < mostRounds && !g.Budget.Poll() && g.fixDually()
	}
	r := &Reduction{values: make([]int64, g.N())}
	var domains []model.Range
	number := make([]int32, g.N())
	var entries int
	for u, d := range g.Now {
		if r.values[u], number[u] = d.Lower, -1; !Fixed(d) {
			number[u], domains, r.Variables = int32(len(domains)), append(domains, d), append(r.Variables, int32(u))
			entries += len(g.Columns.At(int32(u)))
		}
	}
	r.Program = New(domains)
	r.Rows.Items = make([]Entry, 0, entries)
	s := substitution{Propagator: g, into: r.Program, number: number}
	s.addObjective()
	for i := range int32(g.M()) {
		if g.Binding(i) != free && !s.addRow(i) {
			return nil
		}
	}
	g.Budget.Spend(int64(3*entryWork*(g.N()+g.M()+len(g.Products)) + 8*entryWork*r.Size()))
	r.Index()
	return r
}

// fixDually moves each variable that no row stops to its cheaper end, and reports whether it moved any.
func (g *Propagator) fixDually() bool {
	const down, up = 1, 2
	locks, mark := make([]uint8, g.N()), g.Mark()
	for _, t := range g.Products {
		locks[t.U], locks[t.V] = down|up, down|up
	}
	for u := range int32(g.N()) {
		if Fixed(g.Now[u]) {
			continue
		}
		for _, e := range g.Columns.At(u) {
			sides := g.Binding(e.Index)
			low, high := sides.Lower > -Infinite, sides.Upper < Infinite
			if e.Weight < 0 {
				low, high = high, low
			}
			g.Budget.Spend(2 * entryWork)
			if locks[u] |= down*model.Bit(low) | up*model.Bit(high); locks[u] == down|up {
				break
			}
		}
		if g.Cost[u] >= 0 && locks[u]&down == 0 {
			g.Narrow(u, Only(g.Now[u].Lower))
		} else if g.Cost[u] <= 0 && locks[u]&up == 0 {
			g.Narrow(u, Only(g.Now[u].Upper))
		}
	}
	g.Budget.Spend(int64(entryWork * (g.N() + len(g.Products))))
	return g.Mark() > mark
}

// A substitution copies a program with the values of its fixed variables put in.
type substitution struct {
	*Propagator
	into *Program
	// number is -1 for a fixed variable.
	number []int32
	// The row that is being copied has these entries and this constant.
	entries  []Entry
	constant int64
}

func (s *substitution) add(u int32, w int64) {
	if k := s.number[u]; k >= 0 {
		s.entries = append(s.entries, Entry{k, w})
	} else {
		s.constant += w * s.Now[u].Lower
	}
}

// addProducts returns the range of those that stay.
func (s *substitution) addProducts(row, to int32) (reach model.Range) {
	for _, t := range s.ProductsOf(row) {
		switch u, v, d := s.number[t.U], s.number[t.V], s.Now[t.U]; {
		case u < 0:
			s.add(t.V, t.Weight*d.Lower)
		case v < 0:
			s.add(t.U, t.Weight*s.Now[t.V].Lower)
		default:
			s.into.AddProduct(to, u, v, t.Weight)
			reach = Plus(reach, t.Reach(s.Now))
		}
	}
	return reach
}

func (s *substitution) addObjective() {
	for u, w := range s.Cost {
		s.add(int32(u), w)
	}
	s.addProducts(Objective, Objective)
	for _, e := range s.entries {
		s.into.Cost[e.Index] += e.Weight
	}
	s.into.Constant = s.Constant + s.constant
}

// addRow reports whether the row may still be met.
func (s *substitution) addRow(row int32) bool {
	s.entries, s.constant = s.entries[:0], 0
	for _, e := range s.Rows.At(row) {
		s.add(e.Index, e.Weight)
	}
	s.Budget.Spend(int64(entryWork * len(s.Rows.At(row))))
	products := len(s.into.Products)
	reach := s.addProducts(row, int32(s.into.M()))
	entries := Merged(s.entries)
	reach = Plus(reach, Reach(entries, s.into.Domains))
	sides := binding(Shifted(s.sides[row], -s.constant), reach)
	if sides.Lower > reach.Upper || sides.Upper < reach.Lower {
		return false
	}
	if sides == free {
		s.into.Products = s.into.Products[:products]
		return true
	}
	if len(s.into.Products) == products {
		sides = Strengthen(entries, sides, s.into.Domains)
	}
	s.into.AddRow(entries, sides)
	return !sides.Empty()
}

// Strengthen changes the weights of a row that can bind, and returns its new sides. It then allows the same integers,
// and fewer fractions: no weight is larger than it takes to meet a single side, and the weights have no common divisor.
func Strengthen(entries []Entry, sides model.Range, domains []model.Range) model.Range {
	reach := Reach(entries, domains)
	over, under := reach.Upper-sides.Upper, sides.Lower-reach.Lower
	var divisor int64
	for k, e := range entries {
		clipped := e.Weight
		if most := max(over, under); (sides.Lower == -Infinite || sides.Upper == Infinite) && most > 0 {
			clipped = max(-most, min(most, e.Weight))
		}
		// The row stays as it was where the term is at the end that breaks it most.
		if lost := Times(e.Weight-clipped, domains[e.Index]); over > 0 {
			sides = Shifted(sides, -lost.Upper)
		} else {
			sides = Shifted(sides, -lost.Lower)
		}
		entries[k].Weight, divisor = clipped, model.GCD(max(clipped, -clipped), divisor)
	}
	if divisor <= 1 {
		return sides
	}
	for k := range entries {
		entries[k].Weight /= divisor
	}
	divided := sides.Divided(divisor)
	if sides.Lower > -Infinite {
		sides.Lower = divided.Lower
	}
	if sides.Upper < Infinite {
		sides.Upper = divided.Upper
	}
	return sides
}
