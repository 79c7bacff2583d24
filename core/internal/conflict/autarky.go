package conflict

import (
	"crypto/sha256"
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/internal/stated"
)

// An autarky is values for some bits that harm no row, and the rows that they alone meet. Those are in no minimal conflict.
type autarky struct {
	p *core.Problem
	// harms counts, for each bit and value, the restrictions that are left and that the value may break.
	harms [][2]int
	set   []bool
	// sums has the least and the most that each row can still come to.
	sums  [][2]float64
	met   []bool
	terms lists.Of[core.Term] // for each bit, with a row in place of the variable
	queue []int
}

// metByAutarky marks the rows of a lowered problem that make no difference to whether it is feasible.
func metByAutarky(p *core.Problem) []bool {
	n := p.Function.N()
	a := &autarky{p: p, harms: make([][2]int, n), set: make([]bool, n), sums: make([][2]float64, len(p.Constraints)), met: make([]bool, len(p.Constraints))}
	if _, relaxed := stated.Loss(p); relaxed > 0 {
		return a.met
	}
	a.terms = lists.Gather(n, func(add func(int32, core.Term)) {
		for k, row := range p.Constraints {
			for _, t := range row.Terms {
				add(int32(t.Variable), core.Term{Variable: k, Weight: t.Weight})
			}
		}
	})
	for _, given := range p.Evidence {
		a.harms[given.Variable][1-given.Value]++
	}
	for _, c := range p.Forbidden {
		a.harms[c[0].Variable][c[0].Value]++
		a.harms[c[1].Variable][c[1].Value]++
	}
	for k, row := range p.Constraints {
		a.sums[k][0], a.sums[k][1] = model.Reach(row.Terms)
		a.count(row, 1)
	}
	for k := range p.Constraints {
		a.review(k)
	}
	for ; len(a.queue) > 0; a.queue = a.queue[1:] {
		a.setIfHarmless(a.queue[0])
	}
	return a.met
}

// count adds the harm that a row sees, or takes it back. Its bits are then looked at.
func (a *autarky) count(row core.Constraint, change int) {
	for _, t := range row.Terms {
		raising := 1 - model.Negative(t.Weight)
		if !math.IsInf(row.Upper, 0) {
			a.harms[t.Variable][raising] += change
		}
		if !math.IsInf(row.Lower, 0) {
			a.harms[t.Variable][1-raising] += change
		}
		a.queue = append(a.queue, t.Variable)
	}
}

func (a *autarky) setIfHarmless(u int) {
	if a.set[u] || min(a.harms[u][0], a.harms[u][1]) > 0 {
		return
	}
	a.set[u] = true
	value := float64(model.Bit(a.harms[u][0] > 0))
	for _, t := range a.terms.At(int32(u)) {
		sums, added := &a.sums[t.Variable], float64(value*t.Weight)
		sums[0], sums[1] = sums[0]+added-min(0, t.Weight), sums[1]+added-max(0, t.Weight)
		a.review(t.Variable)
	}
}

// review trusts a sum that is on a side only if it is an integer that cannot have been rounded.
func (a *autarky) review(k int) {
	row := a.p.Constraints[k]
	room := min(a.sums[k][0]-row.Lower, row.Upper-a.sums[k][1])
	if a.met[k] || room < 0 {
		return
	}
	size, integers := 0.0, true
	for _, t := range row.Terms {
		size, integers = size+math.Abs(t.Weight), integers && t.Weight == math.Trunc(t.Weight)
	}
	if integers && size < 1<<52 || room > 1e-6*size {
		a.met[k] = true
		a.count(row, -1)
	}
}

// essence is the problem without the rows that an autarky meets, and a digest of that. Many subsets have the same.
func essence(p *core.Problem) (*core.Problem, [sha256.Size]byte) {
	s, met := systemOf(p), metByAutarky(p)
	var rows []int
	for _, k := range s.rowsOf(numbers(len(s.members))) {
		if !met[k] {
			rows = append(rows, k)
		}
	}
	if q := s.part(rows, numbers(s.conditions)).outer; q != nil {
		p = q
	}
	d := stated.NewDigest()
	d.Add(float64(len(p.Constraints)), float64(len(p.Evidence)))
	d.AddRows(p.Constraints)
	for _, a := range p.Evidence {
		d.Add(float64(a.Variable), float64(a.Value))
	}
	d.AddRows(model.ForbiddingAll(p.Forbidden))
	return p, d.Sum()
}
