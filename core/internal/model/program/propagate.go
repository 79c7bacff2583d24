package program

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

const (
	// entryWork is for a look at one entry.
	entryWork = 3
	// Rows in a cycle can narrow wide domains by one step a turn, so a propagation stops after so many changes for each variable.
	changesPerVariable, leastChanges = 8, 400
)

// A Propagator narrows the domains of a program to what its rows allow, and can take that back.
// A product counts with its range, and narrows neither factor.
type Propagator struct {
	*Program
	Budget *budget.Budget
	// Now has the domains as they stand, and Reach the range of each row's sum.
	Now, Reach []model.Range
	// Conflict is the last row that could not be met.
	Conflict int32

	sides []model.Range
	// widest is the most by which one term of each row can vary.
	widest []int64
	// factorOf has the products in rows that each variable stands in.
	factorOf lists.Of[Product]
	trail    []change
	queue    []int32
	queued   []bool
}

type change struct {
	variable int32
	before   model.Range
}

// NewPropagator has all rows waiting for [Propagator.Propagate].
func NewPropagator(p *Program, b *budget.Budget) *Propagator {
	m := p.M()
	g := &Propagator{
		Program: p, Budget: b, Now: slices.Clone(p.Domains), Reach: make([]model.Range, m),
		sides: slices.Clone(p.Sides), widest: make([]int64, m), queued: make([]bool, m),
	}
	for i := range int32(m) {
		for _, e := range p.Rows.At(i) {
			term := Times(e.Weight, p.Domains[e.Index])
			g.Reach[i], g.widest[i] = Plus(g.Reach[i], term), max(g.widest[i], term.Upper-term.Lower)
		}
		g.enqueue(i)
	}
	if inRows := p.Products[len(p.ProductsOf(Objective)):]; len(inRows) > 0 {
		for _, t := range inRows {
			g.Reach[t.Row] = Plus(g.Reach[t.Row], t.Reach(p.Domains))
		}
		g.factorOf = lists.Gather(p.N(), func(add func(int32, Product)) {
			for _, t := range inRows {
				if add(t.U, t); t.V != t.U {
					add(t.V, t)
				}
			}
		})
	}
	b.Spend(2 * entryWork * int64(p.Size()))
	return g
}

func (g *Propagator) enqueue(row int32) {
	if !g.queued[row] {
		g.queued[row], g.queue = true, append(g.queue, row)
	}
}

// Require gives a row other sides from now on, and has it looked at again.
func (g *Propagator) Require(row int32, sides model.Range) {
	g.sides[row] = sides
	g.enqueue(row)
}

// Narrow keeps the values of u that are in the range, and reports whether there are any. If not, nothing changes.
func (g *Propagator) Narrow(u int32, to model.Range) bool {
	before := g.Now[u]
	to = model.Range{Lower: max(to.Lower, before.Lower), Upper: min(to.Upper, before.Upper)}
	if to.Empty() || to == before {
		return to == before
	}
	g.trail = append(g.trail, change{u, before})
	g.set(u, to, true)
	column, rise, fall := g.Columns.At(u), to.Lower-before.Lower, to.Upper-before.Upper
	for _, e := range column {
		low, high := e.Weight*rise, e.Weight*fall
		if e.Weight < 0 {
			low, high = high, low
		}
		reach, sides := &g.Reach[e.Index], g.sides[e.Index]
		reach.Lower, reach.Upper = reach.Lower+low, reach.Upper+high
		if low != 0 && sides.Upper-reach.Lower < g.widest[e.Index] || high != 0 && reach.Upper-sides.Lower < g.widest[e.Index] {
			g.enqueue(e.Index)
		}
	}
	g.Budget.Spend(int64(2 * entryWork * (2 + len(column))))
	return true
}

// set also gives the products of u their new ranges. If the domain narrows, their rows are looked at again.
func (g *Propagator) set(u int32, to model.Range, narrows bool) {
	if g.factorOf.Start == nil {
		g.Now[u] = to
		return
	}
	before, products := g.Now[u], g.factorOf.At(u)
	for _, t := range products {
		g.Now[u] = before
		old := t.Reach(g.Now)
		g.Now[u] = to
		if now, reach := t.Reach(g.Now), &g.Reach[t.Row]; now != old {
			if reach.Lower, reach.Upper = reach.Lower+now.Lower-old.Lower, reach.Upper+now.Upper-old.Upper; narrows {
				g.enqueue(t.Row)
			}
		}
	}
	g.Now[u] = to
	g.Budget.Spend(int64(5 * entryWork * len(products)))
}

// Mark is for [Propagator.Undo].
func (g *Propagator) Mark() int { return len(g.trail) }

// Undo takes back all changes since a mark.
func (g *Propagator) Undo(mark int) {
	for _, c := range slices.Backward(g.trail[mark:]) {
		rise, fall := g.Now[c.variable].Lower-c.before.Lower, g.Now[c.variable].Upper-c.before.Upper
		for _, e := range g.Columns.At(c.variable) {
			low, high := e.Weight*rise, e.Weight*fall
			if e.Weight < 0 {
				low, high = high, low
			}
			reach := &g.Reach[e.Index]
			reach.Lower, reach.Upper = reach.Lower-low, reach.Upper-high
		}
		g.set(c.variable, c.before, false)
	}
	g.trail = g.trail[:mark]
}

// Changed is the variable of a change that came after so many others.
func (g *Propagator) Changed(mark int) int32 { return g.trail[mark].variable }

// Shrinkage adds up the shares of their domains that the changes since a mark have taken.
func (g *Propagator) Shrinkage(mark int) (shares float64) {
	for _, c := range g.trail[mark:] {
		now := g.Now[c.variable]
		shares += 1 - float64(now.Upper-now.Lower+1)/float64(c.before.Upper-c.before.Lower+1)
	}
	return shares
}

// Propagate reports whether the rows may still be met. It can stop short of all that they imply.
func (g *Propagator) Propagate() (feasible bool) {
	feasible = true
	limit := len(g.trail) + changesPerVariable*g.N() + leastChanges
	for done := 0; done < len(g.queue); { // The queue may grow.
		row := g.queue[done]
		done++
		if g.queued[row] = false; feasible && len(g.trail) < limit && !g.Budget.Poll() && !g.tighten(row) {
			feasible, g.Conflict = false, row
		}
	}
	g.queue = g.queue[:0]
	return feasible
}

func (g *Propagator) tighten(row int32) bool {
	sides, reach := g.sides[row], &g.Reach[row]
	room := min(sides.Upper-reach.Lower, reach.Upper-sides.Lower)
	g.Budget.Spend(3 * entryWork)
	if room < 0 || sides.Empty() {
		return false
	}
	if room >= g.widest[row] || sides.Lower <= reach.Lower && reach.Upper <= sides.Upper {
		return true
	}
	entries := g.Rows.At(row)
	g.Budget.Spend(int64(entryWork * len(entries)))
	for _, e := range entries {
		d, size := g.Now[e.Index], max(e.Weight, -e.Weight)
		if size*(d.Upper-d.Lower) <= room {
			continue
		}
		rise, fall := sides.Upper-reach.Lower, reach.Upper-sides.Lower
		if e.Weight < 0 {
			rise, fall = fall, rise
		}
		if size > 1 {
			rise, fall = rise/size, fall/size
		}
		if !g.Narrow(e.Index, model.Range{Lower: d.Upper - fall, Upper: d.Lower + rise}) {
			return false
		}
		if room = min(sides.Upper-reach.Lower, reach.Upper-sides.Lower); room < 0 {
			return false
		}
	}
	return true
}

// Try narrows and propagates, and takes both back if the rows then cannot be met.
func (g *Propagator) Try(u int32, to model.Range) bool {
	mark := g.Mark()
	if g.Narrow(u, to) && g.Propagate() {
		return true
	}
	g.Undo(mark)
	return false
}

// Binding has the sides of a row that the domains can still pass. The others are infinite.
func (g *Propagator) Binding(row int32) model.Range { return binding(g.sides[row], g.Reach[row]) }

func binding(sides, reach model.Range) model.Range {
	if sides.Lower <= reach.Lower {
		sides.Lower = -Infinite
	}
	if sides.Upper >= reach.Upper {
		sides.Upper = Infinite
	}
	return sides
}
