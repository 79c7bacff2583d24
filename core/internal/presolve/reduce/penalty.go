package reduce

import (
	"math"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// sizePenalties gives each forbidden combination a power of two above what its
// repair can cost, so that no minimum has it.
//
// A variable's reach is the most that its flip can change. If an end of the
// combination can leave it without entering another, that end's reach is enough.
// Otherwise the repair may spread, but only through linked combinations.
func (r *Reduction) sizePenalties(stopped func() bool) []float64 {
	forbidden := r.penalised
	if len(forbidden) == 0 {
		return nil
	}
	reach := r.reaches(stopped)
	// forbiddenAs has a bit for each value of a variable that some combination names.
	forbiddenAs := make([]uint8, r.N())
	for _, c := range forbidden {
		for _, end := range [2]model.Literal{r.holds(c[0]), r.holds(c[1])} {
			if !end.Fixed() {
				forbiddenAs[end.Variable()] |= 1 << end.Opposite()
			}
		}
	}
	group, groups := r.linked().Number()
	groupReach := make([]float64, groups)
	for u, k := range group {
		groupReach[k] += reach[u]
	}
	// Where a repair is free any penalty will do, and one of the function's own size rounds least.
	typical := totalSize(r.problem.Function) / float64(r.problem.Function.N()+r.problem.Function.M())
	penalties := make([]float64, len(forbidden))
	for k, c := range forbidden {
		repair := math.Inf(1)
		for _, end := range [2]model.Literal{r.holds(c[0]), r.holds(c[1])} {
			switch {
			case end.Fixed():
			case forbiddenAs[end.Variable()] == 0b11:
				repair = min(repair, groupReach[group[end.Variable()]])
			default:
				repair = min(repair, reach[end.Variable()])
			}
		}
		if repair == 0 || math.IsInf(repair, 1) {
			repair = typical
		}
		// The factor covers the rounding of the sums.
		_, exponent := math.Frexp(repair * (1 + 1e-6))
		penalties[k] = math.Ldexp(1, exponent)
	}
	return penalties
}

// reaches adds up the sizes of the terms at each free variable.
func (r *Reduction) reaches(stopped func() bool) []float64 {
	f := r.problem.Function
	own, reach := make([]float64, f.N()), make([]float64, r.N())
	for u := range view.Of(f).Variables(stopped) {
		others, weights := f.Row(u)
		size := own[u] + math.Abs(f.Linear()[u])
		for k, v := range others {
			size += math.Abs(weights[k])
			own[v] += math.Abs(weights[k])
		}
		if free := r.Literals[u].Variable(); free != model.None {
			reach[free] += size
		}
	}
	return reach
}
