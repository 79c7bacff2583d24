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
