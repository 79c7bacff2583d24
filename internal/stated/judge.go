package stated

import (
	"math"
	"slices"

	"qpbf/core"
)

// A judge is what a model needs to score the labelings of a lowering that has lost more than noise.
type judge struct {
	encoding
	// numbers is nil unless the function was rounded.
	numbers *census
	// distance bounds by how much.
	distance float64
	relaxed  []relaxedRow
}

// A relaxedRow allows more than the model's row with its number. A caller may have replaced it, and then the sides differ.
type relaxedRow struct {
	number       int
	lower, upper float64
}

// judgeOf is nil if the finished lowering q can stand for the model.
func (m *Model) judgeOf(l *lowering, q *core.Problem) *judge {
	j := &judge{encoding: l.encoding, distance: l.distanceWith(q.Function)}
	if m.ceiling != nil || j.distance > 0 && isLarge(l.largest) && m.begun == nil {
		if all := m.survey(true); m.ceiling != nil || !l.fractional || j.distance > all.noise() {
			j.numbers = all
		}
	}
	for _, k := range l.relaxed {
		j.relaxed = append(j.relaxed, relaxedRow{k, q.Constraints[k].Lower, q.Constraints[k].Upper})
	}
	if j.numbers == nil && j.relaxed == nil {
		return nil
	}
	return j
}

// Judges reports whether the model scores the labelings of p.
func (m *Model) Judges(p *core.Problem) bool {
	return m.link != nil && m.link.judge != nil && m.link.function == p.Function
}

func judging(p *core.Problem) *Model {
	if m, ours := p.Model.(*Model); ours && m.Judges(p) {
		return m
	}
	return nil
}

// Loss says how a lowered problem differs from its model by more than noise: by
// how much the function may be off, and how many rows allow more than they should.
func Loss(p *core.Problem) (distance float64, relaxedRows int) {
	m := judging(p)
	if m == nil {
		return 0, 0
	}
	if m.link.judge.numbers != nil {
		distance = m.link.judge.distance
	}
	return distance, len(m.link.judge.relaxed)
}

// EnergyAt is for a labeling that the restrictions of p allow.
func (m *Model) EnergyAt(p *core.Problem, x core.Labeling) float64 {
	switch j := m.link.judge; {
	case len(m.ViolatedAt(p, x)) > 0:
		return math.Inf(1)
	case j.numbers == nil:
		return p.Function.Energy(x)
	default:
		return m.termsAt(j.values(x), sum{places: j.numbers.places})
	}
}

// ViolatedAt lists those of the relaxed rows that x violates.
func (m *Model) ViolatedAt(p *core.Problem, x core.Labeling) (rows []int) {
	j := m.link.judge
	if j.relaxed == nil {
		return nil
	}
	values := m.withProducts(j.values(x))
	for _, row := range j.relaxed {
		if k := row.number; k < len(p.Constraints) && row == (relaxedRow{k, p.Constraints[k].Lower, p.Constraints[k].Upper}) && m.violates(k, values) {
			rows = append(rows, k)
		}
	}
	return rows
}

// NegatedAs is the model for p, whose function has just been negated.
func (m *Model) NegatedAs(p *core.Problem) core.Model {
	return m.Negated().(*Model).linkedTo(p, link{exact: m.link.exact, distance: m.link.distance, judge: m.link.judge})
}

// values decodes a labeling. Each is within its domain, whatever the bits.
func (e *encoding) values(x core.Labeling) []int64 {
	values := make([]int64, e.n)
	for u := range values {
		own := e.expansion(u)
		bits := x[own.first:][:own.bits()]
		if own.oneHot {
			values[u] = int64(max(0, slices.Index(bits, 1)))
			continue
		}
		values[u] = int64(own.offset)
		for k, bit := range bits {
			values[u] += int64(bit) * int64(own.weight(k))
		}
		values[u] = min(values[u], e.Domain(u).Highest)
	}
	return values
}
