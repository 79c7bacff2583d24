package result

import (
	"math"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/array"
	"qpbf/internal/stated"
)

// shapeOf is that of the n variables that are the source's own.
func shapeOf(p *core.Problem, n int) []int {
	if shape := stated.ShapeOf(p); shape != nil {
		return shape
	}
	return []int{n}
}

// WriteNPY writes the values as a NumPy array. Its type holds any that the variables may have.
func WriteNPY(out foreign.Output, p *core.Problem) error {
	if err := checkLabeling(out, p); err != nil {
		return err
	}
	if len(answers(p)) > 1 {
		out.Warnf("holds one labeling, and gets the best of the solutions")
	}
	values := valuesOf(p)
	if scales := stated.Scales(p); scales != nil {
		array.WriteFractions(out, stated.Unscaled(values, scales))
		return nil
	}
	var lowest, highest int64
	if p.Source.Spins {
		lowest = -1
	}
	for u := range values {
		domain := stated.DomainOf(p, u)
		lowest, highest = min(lowest, domain.Lowest), max(highest, domain.Highest)
	}
	array.WriteValues(out, shapeOf(p, len(values)), values, lowest, highest)
	return nil
}

// array reads a NumPy array of the source's own values. Of any other length, it may have the function's bits.
func (sh *sheet) array() core.Labeling {
	bits := sh.p.Function.N()
	values := array.ReadValues(sh.s, shapeOf(sh.p, sh.n), []int{sh.n}, []int{bits})
	if len(values) != sh.n {
		sh.variables = bitsOf(sh.p)
	}
	sh.checkDetermined()
	x := make(core.Labeling, bits)
	for u := 0; u < len(values) && sh.s.OK(); u++ {
		assign(x, sh.bits(row{text: spell(values[u])}, u))
	}
	return x
}

func spell(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < math.MaxInt32 {
		return strconv.Itoa(int(value)) // This allocates nothing for a small one.
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
