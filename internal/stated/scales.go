package stated

import (
	"slices"
	"strconv"

	"qpbf/core"
)

// SetContinuous says that u is the author's continuous variable times scale, once all variables have been added.
func (m *Model) SetContinuous(u int, scale int64) {
	if m.origins.scales == nil {
		m.origins.scales = make([]int32, m.n)
	}
	m.origins.scales[u] = int32(scale)
}

// IsContinuous reports whether u stands for a continuous variable.
func (m *Model) IsContinuous(u int) bool { return u < len(m.origins.scales) && m.origins.scales[u] > 0 }

func (o *origins) isScaled() bool {
	return slices.ContainsFunc(o.scales, func(scale int32) bool { return scale > 1 })
}

// Scales has, for each of the source's own variables, by how much its value is divided to give the author's. It is nil if all are 1.
func Scales(p *core.Problem) []int64 {
	m, ours := p.Model.(*Model)
	if !ours || !m.origins.isScaled() {
		return nil
	}
	scales := make([]int64, m.n)
	for u := range scales {
		scales[u] = ScaleOf(p, u)
	}
	return scales
}

// ScaleOf is one of the [Scales].
func ScaleOf(p *core.Problem, u int) int64 {
	if m, ours := p.Model.(*Model); ours && m.IsContinuous(u) {
		return int64(m.origins.scales[u])
	}
	return 1
}

// Unscaled are the author's values. They are nil if the values are.
func Unscaled(values, scales []int64) []float64 {
	own := converted[float64](values)
	for u := range min(len(own), len(scales)) {
		own[u] /= float64(scales[u])
	}
	return own
}

// Spell writes a value of a variable with this scale as its author would.
func Spell(value, scale int64) string {
	if value%scale == 0 {
		return strconv.FormatInt(value/scale, 10)
	}
	return strconv.FormatFloat(float64(value)/float64(scale), 'f', -1, 64)
}
