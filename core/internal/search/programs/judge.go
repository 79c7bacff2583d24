package programs

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// A Model is a program as the scheduler sees it. A labeling has the bits of its lowering: each value, less its lowest, is in binary, with the top bit capped.
type Model struct {
	*program.Scaled
	// Energy is the problem's own at some values, and is +Inf if they break its rows. Several goroutines may call it at once.
	Energy func(values []int64) float64
}

// topBit is the place and the weight of a domain's, with which all patterns are in range. The place is -1 if there is one value.
func topBit(d model.Range) (place int, weight int64) {
	place = bits.Len64(uint64(d.Upper-d.Lower)) - 1
	return place, d.Upper - d.Lower - (1<<max(0, place) - 1)
}

// Encode is the labeling of some values.
func (m *Model) Encode(values []int64) core.Labeling {
	x := make(core.Labeling, 0, len(values))
	for u, d := range m.Domains {
		top, weight := topBit(d)
		rest := values[u] - d.Lower
		if top >= 0 && rest >= 1<<top {
			rest += 1<<top - weight
		}
		for k := range top + 1 {
			x = append(x, uint8(rest>>k&1))
		}
	}
	return x
}

// Decode is the reverse.
func (m *Model) Decode(x core.Labeling) []int64 {
	values := make([]int64, m.N())
	for u, d := range m.Domains {
		top, weight := topBit(d)
		values[u] = d.Lower
		for k := range top + 1 {
			values[u] += int64(x[k]) << k
		}
		if x = x[top+1:]; top >= 0 && values[u]-d.Lower >= 1<<top {
			values[u] -= 1<<top - weight
		}
	}
	return values
}

// Score asks the problem itself wherever the program has rounded it.
func (m *Model) Score(x core.Labeling) model.Score {
	values := m.Decode(x)
	objective, violation := m.Relaxed.Evaluate(values)
	score := model.Score{Violation: violation, Energy: m.Scale.Energy(objective)}
	if violation.Broken > 0 || m.Scale.Exact() && m.Relaxed == m.Program {
		return score
	}
	if energy := m.Energy(values); energy < math.Inf(1) {
		score.Energy = energy
	} else {
		score.Broken = 1
	}
	return score
}
