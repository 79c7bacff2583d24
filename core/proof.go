package core

import "slices"

// A question is what a problem asked when its fixings and bound were proven.
type question struct {
	function    *Function
	model       Model // which counts only without a function
	evidence    []Assignment
	forbidden   []Combination
	constraints []Constraint
	infeasible  bool
	// bound is the one that was proven. Any other is the caller's own claim.
	bound *float64
}

// Refresh drops what was proven before the caller changed the function, the
// evidence, the forbidden combinations or the constraints, and binds the rest to
// the problem as it is now. A bound, or infeasibility, survives if restrictions
// were only appended.
//
// Methods, readers and writers call it, and [Problem.Optimal] never trusts a
// stale bound. A caller needs it only before it reads or sets Fixed, Merged,
// LowerBound or Conflict on a problem that it has changed.
func (p *Problem) Refresh() {
	if p.fresh() {
		return // Goroutines that only read a problem may share it.
	}
	if !p.boundHolds() {
		p.LowerBound = nil
	}
	if q := p.proven; q != nil && q.infeasible && !q.narrowedBy(p) {
		p.Infeasible = false
	}
	if !p.fixingsHold() {
		p.Fixed, p.Merged, p.Conflict = nil, nil, nil
		if r := p.Ranking; r != nil {
			p.Ranking = &Ranking{Wanted: r.Wanted, Distance: r.Distance, Labelings: r.Labelings}
		}
	}
	p.proven = nil
	if !p.hasProof() {
		return
	}
	p.proven = &question{
		function:   p.Function,
		model:      p.Model,
		evidence:   append([]Assignment(nil), p.Evidence...),
		forbidden:  append([]Combination(nil), p.Forbidden...),
		infeasible: p.Infeasible,
	}
	p.proven.constraints = append([]Constraint(nil), p.Constraints...)
	for k, c := range p.Constraints {
		p.proven.constraints[k].Terms = append([]Term(nil), c.Terms...)
	}
	if p.LowerBound != nil {
		p.proven.bound = new(*p.LowerBound)
	}
}

func (p *Problem) hasProof() bool {
	return p.LowerBound != nil || p.Infeasible || p.Conflict != nil || len(p.Fixed)+len(p.Merged) > 0 || p.Ranking != nil && p.Ranking.Proven
}

// fresh reports whether Refresh would change nothing.
func (p *Problem) fresh() bool {
	q := p.proven
	if q == nil || !p.hasProof() {
		return q == nil && !p.hasProof()
	}
	if q.infeasible != p.Infeasible {
		return false
	}
	if q.bound == nil || p.LowerBound == nil {
		return q.bound == p.LowerBound && p.fixingsHold()
	}
	return *q.bound == *p.LowerBound && p.fixingsHold()
}

// narrowedBy reports whether p asks q with at most some restrictions appended.
func (q *question) narrowedBy(p *Problem) bool {
	return q.function == p.Function && (p.Function != nil || q.model == p.Model) &&
		hasPrefix(p.Evidence, q.evidence) && hasPrefix(p.Forbidden, q.forbidden) &&
		len(p.Constraints) >= len(q.constraints) && slices.EqualFunc(p.Constraints[:len(q.constraints)], q.constraints, Constraint.equal)
}

func hasPrefix[T comparable](list, prefix []T) bool {
	return len(list) >= len(prefix) && slices.Equal(list[:len(prefix)], prefix)
}

func (p *Problem) boundHolds() bool {
	q := p.proven
	return q == nil || q.bound == nil || p.LowerBound == nil || *p.LowerBound != *q.bound || q.narrowedBy(p)
}

// fixingsHold is false after any change, since a new restriction may rule out the minima that had them.
func (p *Problem) fixingsHold() bool {
	q := p.proven
	return q == nil || q.narrowedBy(p) && len(p.Evidence) == len(q.evidence) && len(p.Forbidden) == len(q.forbidden) && len(p.Constraints) == len(q.constraints)
}

// Optimal reports whether the lower bound proves that no labeling has a lower
// energy than the problem's own. There is no tolerance.
func (p *Problem) Optimal() bool {
	return p.Labeling != nil && p.LowerBound != nil && p.boundHolds() && p.Energy(p.Labeling) == *p.LowerBound
}
