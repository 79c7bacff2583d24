package programs

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/search"
	"qpbf/internal/stated"
)

const (
	// mostBits is the size, with the products in rows, up to which a proof on bits is often within reach.
	// A proof tries it up to mostProvingBits.
	mostBits, mostProvingBits = 128, 1000
	// A try has at most its share of the work done so far. The first has firstTry.
	bitsShare, provingBitsShare, firstTry = 0.05, 0.3, 1 << 22
	// So few bits that they can be enumerated get enumeratingShare.
	enumeratingShare = 1
	// loweringWork is for each bit and each product of two.
	loweringWork = 1000
)

// onBits gives a small program to the prover of binary functions, whose enumeration and bounds do well where a linear relaxation says nothing.
// Each try starts afresh, with twice the work.
func (f *family) onBits() []search.Move {
	whole := f.whole
	size := bitsOf(whole.Program).lowered()
	if float64(size) > f.share(mostBits, mostProvingBits) || !f.Model.Scale.Exact() || f.Model.Relaxed != f.Model.Program {
		return nil
	}
	work, usual := int64(firstTry), f.share(bitsShare, provingBitsShare)
	if size <= enumeration.Most {
		usual = enumeratingShare
	}
	share := func() float64 {
		if usual*float64(f.state.Work) >= float64(work) {
			return usual
		}
		return 0
	}
	return []search.Move{f.serial("branch and bound", share, func(t *task) search.Job {
		b := t.Allowing(work)
		work *= 2
		return search.Job{Run: func() {
			x, lowest, proven := minimumOnBits(whole.Program, whole.Project(t.best.values), b, t.Rand.Uint64())
			feasible := x != nil && t.propose(whole.Expand(x))
			if t.Infeasible = lowest == program.Infinite; !t.Infeasible {
				t.Bound, t.Proven = t.model.Scale.Bound(lowest), proven && feasible
			}
			t.Spend(max(0, min(b.Left(), leastWork)))
		}}
	})}
}

// A bitCount has the bits of a program's variables, and the products of two of them in its rows and in its objective.
type bitCount struct{ own, joints, pairs int }

// lowered is the number of variables in a lowering.
func (c bitCount) lowered() int { return c.own + c.joints }

func bitsOf(p *program.Program) (c bitCount) {
	width := func(u int32) int {
		top, _ := topBit(p.Domains[u])
		return top + 1
	}
	for u := range int32(p.N()) {
		c.own += width(u)
	}
	for _, t := range p.Products {
		if t.Row == program.Objective {
			c.pairs += width(t.U) * width(t.V)
		} else {
			c.joints += width(t.U) * width(t.V)
		}
	}
	return c
}

// minimumOnBits lowers a program for [bound.Minimum]. x may be nil, or break rows. No solution is below lowest, which is [program.Infinite] if there is none.
func minimumOnBits(p *program.Program, start []int64, b *budget.Budget, seed uint64) (x []int64, lowest int64, proven bool) {
	b.Spend(int64(loweringWork*bitsOf(p).lowered() + 100*p.Size()))
	q, offset := lowered(p, start)
	if q == nil {
		return nil, -program.Infinite, false
	}
	labeling, least, proven, _ := bound.Minimum(q, b, seed)
	if lowest = int64(max(-program.Infinite, min(program.Infinite, math.Ceil(least)))); !math.IsInf(least, 0) {
		lowest += offset
	}
	if x = stated.Decode(q.Source, labeling); x != nil {
		for u := range x {
			x[u] += p.Domains[u].Lower
		}
	}
	return x, lowest, proven
}

// lowered counts each variable from its lowest value, at which the objective is offset. It is nil if a float64 may not hold every sum.
func lowered(given *program.Program, start []int64) (_ *core.Problem, offset int64) {
	p := given.FromZero()
	if p == nil {
		return nil, 0
	}
	m := stated.New(0, stated.Limits{}.OrDefault())
	objective, values := stated.Terms[stated.Products](m), make([]int64, p.N())
	for u, d := range p.Domains {
		m.AddVariable(stated.Domain{Highest: d.Upper})
		objective.Add(u, stated.None, float64(p.Cost[u]))
		values[u] = start[u] - given.Domains[u].Lower
	}
	for i, sides := range p.Sides {
		row := core.Constraint{Lower: program.Float(sides.Lower), Upper: program.Float(sides.Upper)}
		for _, e := range p.Rows.At(int32(i)) {
			row.Terms = append(row.Terms, core.Term{Variable: int(e.Index), Weight: float64(e.Weight)})
		}
		m.Rows = append(m.Rows, row)
	}
	pairs := map[[2]int32]int{}
	for _, t := range p.Products {
		if t.Row == program.Objective {
			objective.Add(int(t.U), int(t.V), float64(t.Weight))
			continue
		}
		k, known := pairs[[2]int32{t.U, t.V}]
		if !known {
			k = m.RowPairs.Add(int(t.U), int(t.V))
			pairs[[2]int32{t.U, t.V}] = k
		}
		m.Rows[t.Row].Terms = append(m.Rows[t.Row].Terms, core.Term{Variable: p.N() + k, Weight: float64(t.Weight)})
	}
	q, err := m.Lowered(nil)
	if err != nil {
		return nil, 0 // It is past the limits, and the move is optional.
	}
	q.Labeling = stated.CheapestBits(q, values)
	return q, p.Constant
}

// BitsMayProveSooner reports whether a proof had better go on with the problem's own bits. Their relaxations know of products, and
// where the numbers were rounded, a small model has no other way to their enumeration.
func (m *Model) BitsMayProveSooner() bool {
	return m.Boxed || m.Linearised(0) == nil || (!m.Scale.Exact() || m.Relaxed != m.Program) && bitsOf(m.Program).lowered() <= mostBits
}
