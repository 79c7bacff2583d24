package programs

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// A Model is a program as the scheduler sees it. A labeling has each value, less its lowest, in binary.
type Model struct {
	*program.Scaled
	// Energy is the problem's own at some values, and is +Inf if they break its rows. Several goroutines may call it at once.
	Energy func(values []int64) float64
}

// Encode is the labeling of some values.
func (m *Model) Encode(values []int64) core.Labeling {
	x := make(core.Labeling, 0, len(values))
	for u, d := range m.Domains {
		for k := range bits.Len64(uint64(d.Upper - d.Lower)) {
			x = append(x, uint8((values[u]-d.Lower)>>k&1))
		}
	}
	return x
}

// Decode is the reverse.
func (m *Model) Decode(x core.Labeling) []int64 {
	values := make([]int64, m.N())
	for u, d := range m.Domains {
		values[u] = d.Lower
		for k := range bits.Len64(uint64(d.Upper - d.Lower)) {
			values[u], x = values[u]+int64(x[0])<<k, x[1:]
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
