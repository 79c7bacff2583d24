package propagate

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
)

const (
	// firstRestart is the number of conflicts in the first dive. Each later one may have half as many again.
	firstRestart = 50
	// lookAhead is how many terms of a row are candidates for a branch.
	lookAhead = 256
)

// Search returns a feasible labeling that agrees with the fixings and merges.
// Without one, exhausted is a proof that there is none, and otherwise the budget has ended.
//
// It is a depth-first search with propagation, and repeats exactly. Open
// variables stand at the hint's values, or at 0 if it is nil, and it branches
// only in rows that these break, so a feasible hint comes back as it is.
func Search(p *core.Problem, hint core.Labeling, b *budget.Budget) (x core.Labeling, exhausted bool) {
	s := newState(p, b)
	if s == nil {
		return nil, false
	}
	s.prefer(hint)
	if !s.start() {
		return nil, true
	}
	d := &diver{state: s, broken: newRanking(len(s.rows))}
	for conflicts := int64(firstRestart); ; conflicts += conflicts / 2 {
		switch d.dive(conflicts) {
		case found:
			return s.literals.Expand(s.value), false
		case refuted:
			return nil, true
		case outOfBudget:
			return nil, false
		}
	}
}

func (s *state) prefer(hint core.Labeling) {
	copy(s.hint, hint)
	copy(s.value, hint)
	for k := range s.rows {
		r := &s.rows[k]
		for _, t := range r.Terms {
			r.sum += t.Weight * int64(s.hint[t.Variable])
		}
		s.note(int32(k))
	}
}

type outcome int

const (
	found outcome = iota
	refuted
	outOfBudget
	restarted
)

type diver struct {
	*state
	broken *ranking
	// decisions has the place on the trail of each variable whose other value is yet to be tried.
	decisions []int
}

// dive starts again after so many conflicts, since by then it knows better which rows are hard.
func (d *diver) dive(conflicts int64) outcome {
	for {
		conflict := d.propagate()
		switch {
		case d.Poll():
			return outOfBudget
		case conflict == noConflict:
			r := d.tightest()
			if r == nil {
				return found
			}
			d.decisions = append(d.decisions, len(d.trail))
			d.assign(d.branch(r))
		case len(d.decisions) == 0:
			return refuted
		case conflicts == 0:
			d.undo(d.decisions[0])
			d.decisions = d.decisions[:0]
			return restarted
		default:
			conflicts--
			d.broken.blame(conflict)
			d.backtrack()
		}
	}
}

// backtrack gives the last decision its other value.
func (d *diver) backtrack() {
	last := len(d.decisions) - 1
	u := int(d.trail[d.decisions[last]])
	other := 1 - d.value[u]
	d.undo(d.decisions[last])
	d.decisions = d.decisions[:last]
	d.assign(u, other)
}

// tightest is the row to branch in, or nil if the values break none.
func (d *diver) tightest() *row {
	for _, k := range d.changed {
		r := &d.rows[k]
		r.changed = false
		if r.open > 0 && !r.Certain.Has(r.sum) {
			d.broken.put(k, r.open)
			d.Spend(rankWork)
		} else {
			d.broken.remove(k)
		}
	}
	d.changed = d.changed[:0]
	if d.broken.Len() == 0 {
		return nil
	}
	return &d.rows[d.broken.order[0]]
}

// branch picks a large term whose hinted value pushes the row the wrong way.
// Where most such terms have to give way, it keeps this one and leaves the rest
// to propagation. Where few do, it flips this one.
func (d *diver) branch(r *row) (u int, value uint8) {
	above, below := r.room()
	excess, room, offending := r.sum-r.Possible.Upper, above, uint8(1)
	if excess <= 0 {
		excess, room, offending = r.Possible.Lower-r.sum, below, 0
	}
	var chosen model.Term
	for _, t := range r.Terms[r.next:min(len(r.Terms), int(r.next)+lookAhead)] {
		d.Spend(visitWork)
		if d.assigned[t.Variable] || t.Weight == 0 || (d.hint[t.Variable] == t.Raising()) != (offending == 1) {
			continue
		}
		chosen = t
		if overshoot := t.Size() - excess; overshoot <= r.Possible.Upper-r.Possible.Lower {
			break
		}
	}
	switch {
	case chosen.Weight == 0:
		u = r.Terms[r.next].Variable
		return u, d.hint[u]
	case excess <= 0 || excess >= room:
		return chosen.Variable, d.hint[chosen.Variable]
	}
	return chosen.Variable, 1 - d.hint[chosen.Variable]
}
