package report

import (
	"math"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/internal/stated"
)

// decode counts the source's own variables, if the function's only encode them.
func (r *Row) decode(p *core.Problem) {
	if len(p.Source.Encoding)+len(p.Source.Hidden) == 0 {
		return
	}
	fixed := make([]bool, p.Function.N())
	for _, a := range slices.Concat(p.Evidence, p.Fixed) {
		fixed[a.Variable] = true
	}
	r.N, r.Fixed = p.Source.Own(r.N), 0
	if len(p.Source.Encoding) == 0 {
		r.Fixed = len(slices.DeleteFunc(fixed[:r.N], func(set bool) bool { return !set }))
	}
	for _, v := range p.Source.Encoding {
		if !slices.ContainsFunc(v.Bits, func(bit core.Term) bool { return !fixed[bit.Variable] }) {
			r.Fixed++
		}
	}
}

// measureModel is for one that is not lowered. What only its listed pairs would tell stays empty.
func (r *Row) measureModel(p *core.Problem) {
	m, values := stated.Of(p), stated.Values(p)
	if g := m.OnGrid(); g != nil {
		r.M, r.Connectivity = int64(g.Pairs()), Connectivity(g)
	}
	if r.N, r.Fixed, r.Approximate = m.N(), m.Observed(), m.Approximate(); values == nil {
		return
	}
	r.score(p.Source, m.Energy(values), rowNames(m.Rows, m.Violated(values)))
	if m.Encoded() {
		if r.Values, r.Labels = values, values; !stated.OfArrays(p) {
			r.Labels = stated.LabelsOf(p)
		}
		return
	}
	digits := make(core.Labeling, len(values))
	for u, value := range values {
		digits[u] = uint8(value)
	}
	r.Labeling = new(digits.String())
}

// Connectivity is the paper's Cr of a model that is not lowered.
func Connectivity(g *stated.GridModel) float64 {
	n := float64(max(1, g.N()))
	return 2 * math.Floor(g.Pairs()) / (n * n)
}

// spell gives a labeling in the source's own variables: as digits if they are binary, and else as values and labels.
func spell(source core.Source, x core.Labeling) (digits *string, values, labels []int64) {
	if len(source.Encoding) == 0 {
		return new(x[:source.Own(len(x))].String()), nil, nil
	}
	for _, v := range source.Encoding {
		values, labels = append(values, v.Value(x)), append(labels, v.Value(x)-v.Lowest)
	}
	return nil, values, labels
}

func withBlanks(numbers []int64) string {
	var text []byte
	for _, number := range numbers {
		text = strconv.AppendInt(append(text, ' '), number, 10)
	}
	return string(text[min(1, len(text)):])
}
