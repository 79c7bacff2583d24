package cycles

import (
	"math"

	"qpbf/core/internal/bound/tree"
	"qpbf/internal/exact"
)

// A row is one of the job's, on the edges from node 0: its sum is offset + Σ slope·cut.
// A multiplier m adds m·sum - |m|·radius to the objective.
type row struct {
	terms          []rowTerm
	offset, radius int64
	// most caps the size of the multiplier. A dualStep of safeStep never overshoots.
	most, dualStep, safeStep float64
}

type rowTerm struct {
	edge  int32
	slope int64
}

func (s *solver) layOutRows(over func(work int) bool) {
	s.rowMultipliers, s.duals = make([]float64, len(s.job.Rows)), make([]tree.Multiplier, len(s.job.Rows))
	for _, given := range s.job.Rows {
		if over(40 * len(given.Terms)) {
			return
		}
		r, curvature, length := row{terms: make([]rowTerm, 0, len(given.Terms)), radius: given.Radius}, 0.0, 1+float64(given.Radius)
		for _, t := range given.Terms {
			r.offset, length = r.offset+t.Weight, length+4*math.Abs(float64(t.Weight))
			if edge, found := s.adjacency.Between(int32(t.Variable), 0); found {
				r.terms = append(r.terms, rowTerm{edge, -2 * t.Weight})
				curvature += float64(4 * float64(t.Weight) * float64(t.Weight) * s.primalStep[edge])
			}
		}
		r.most = 0x1p124 / length / float64(len(s.job.Rows))
		if !given.Penalty.IsZero() {
			// The sum moves in steps of 2, so the penalty is at least twice the excess.
			r.most = min(r.most, 2*given.Penalty.Float()*(1-0x1p-40))
		}
		r.safeStep = min(r.most, 1/curvature)
		r.dualStep = r.safeStep
		s.rows, s.rowTerms = append(s.rows, r), s.rowTerms+len(r.terms)
	}
}

// sumAfter is the row's sum once its multiplier has changed by so much.
func (r *row) sumAfter(change float64, primals []primal) float64 {
	sum := float64(r.offset)
	for _, t := range r.terms {
		e := &primals[t.edge]
		sum += float64(float64(t.slope) * clipped(e.unclipped-float64(change*float64(t.slope)*e.primalStep)))
	}
	return sum
}

// ascend is a step of coordinate ascent. In a long row most edges rest at 0 or 1,
// so the safe step is far too slow, and it grows for as long as the steps fall short.
func (r *row) ascend(multiplier float64, primals []primal) float64 {
	sum := r.sumAfter(0, primals)
	for {
		unclipped := multiplier + float64(r.dualStep*sum)
		next := math.Copysign(min(r.most, max(0, math.Abs(unclipped)-float64(r.dualStep*float64(r.radius)))), unclipped)
		change := next - multiplier
		if change == 0 {
			return multiplier
		}
		response := math.Abs(r.sumAfter(change, primals)-sum) * r.dualStep / math.Abs(change)
		if response > overshoot && r.dualStep > r.safeStep {
			r.dualStep = max(r.safeStep, r.dualStep/4)
			continue
		}
		if response < undershoot {
			r.dualStep = min(2*r.dualStep, r.most)
		}
		for _, t := range r.terms {
			primals[t.edge].unclipped -= float64(change * float64(t.slope) * primals[t.edge].primalStep)
		}
		return next
	}
}

// rowMultiplier is the one that the bound takes: an integer, and no larger than its cap.
func (s *solver) rowMultiplier(k int) float64 {
	return math.Trunc(max(-s.rows[k].most, min(s.rows[k].most, s.rowMultipliers[k])))
}

// addRows adds the rows' terms to the exact reduced costs, and returns their constant.
func (s *solver) addRows(reduced []exact.Wide) (constant exact.Wide) {
	for k, r := range s.rows {
		multiplier := exact.Floor(s.rowMultiplier(k))
		constant = constant.Add(multiplier.Times(r.offset)).Sub(multiplier.Abs().Times(r.radius))
		for _, t := range r.terms {
			reduced[t.edge] = reduced[t.edge].Add(multiplier.Times(t.slope))
		}
	}
	return constant
}
