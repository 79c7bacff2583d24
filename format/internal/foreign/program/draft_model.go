package program

import (
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// An unscaling takes a model back to its author's units, and leaves out the bounds that a reader added.
type unscaling struct {
	*draft
	model   stated.Algebraic
	given   *core.Problem
	rounded bool
}

func (u *unscaling) restate() (err error) {
	m := u.model
	u.Problem = &core.Problem{Name: u.given.Name, Source: u.given.Source, LowerBound: u.given.LowerBound}
	if u.Source.Names = m.Names; stated.Labeled(u.given) {
		u.Labeling = core.Labeling{}
	}
	for k := range m.RowPairs.Len() {
		a, b := m.RowPairs.At(k)
		u.pairs = append(u.pairs, [2]int{min(a, b), max(a, b)})
	}
	for k, row := range m.Rows {
		u.Constraints = append(u.Constraints, u.row(row, m.Constants(k)))
	}
	u.takeVariables()
	u.Function, err = u.objective()
	return err
}

// nearest notes if more than noise is lost.
func (u *unscaling) nearest(value *big.Rat) float64 {
	w, _ := value.Float64()
	if math.IsInf(w, 0) {
		u.rounded = true
		return math.Copysign(math.MaxFloat64, w)
	}
	lost, _ := value.Sub(value, exact.Value(w)).Float64()
	u.rounded = u.rounded || math.Abs(lost) > exact.MostNoise
	return w
}

// weight is w on the author's own variables, over the divisor.
func (u *unscaling) weight(w float64, divisor int64, variables ...int) float64 {
	factor := big.NewRat(1, divisor)
	for _, v := range variables {
		if v != none {
			factor.Mul(factor, big.NewRat(stated.ScaleOf(u.given, v), 1))
		}
	}
	if factor.Num().Cmp(factor.Denom()) == 0 {
		return w
	}
	return u.nearest(factor.Mul(factor, exact.Value(w)))
}

func (u *unscaling) row(row core.Constraint, constants []float64) core.Constraint {
	row.Terms = slices.Clone(row.Terms)
	for k, t := range row.Terms {
		if pair := t.Variable - u.model.N(); pair >= 0 {
			row.Terms[k].Weight = u.weight(t.Weight, 1, u.pairs[pair][:]...)
		} else {
			row.Terms[k].Weight = u.weight(t.Weight, 1, t.Variable)
		}
	}
	for _, side := range []*float64{&row.Lower, &row.Upper} {
		if len(constants) > 0 && !math.IsInf(*side, 0) {
			moved := exact.Value(*side)
			for _, w := range constants {
				moved.Sub(moved, exact.Value(w))
			}
			*side = u.nearest(moved)
		}
	}
	return row
}

func (u *unscaling) takeVariables() {
	m, observed := u.model, map[int]float64{}
	for v, value := range m.Evidence() {
		if scale := stated.ScaleOf(u.given, v); m.IsContinuous(v) { // A third is no bound that a file can hold.
			u.Constraints = append(u.Constraints, core.Exactly(value, core.Term{Variable: v, Weight: float64(scale)}))
		} else {
			observed[v] = value
		}
	}
	for v := range m.N() {
		scale, domain := float64(stated.ScaleOf(u.given, v)), m.Domain(v)
		g := general{v, math.Inf(-1), math.Inf(1), m.IsContinuous(v)}
		hasLower, hasUpper := m.HasOwnBounds(v)
		if hasLower {
			g.lower = float64(domain.Lowest) / scale
		}
		if hasUpper {
			g.upper = float64(domain.Highest) / scale
		}
		if value, seen := observed[v]; seen {
			g.lower, g.upper = value, value
		}
		if g != (general{v, 0, 1, false}) {
			u.generals = append(u.generals, g)
		}
	}
}

// objective also undoes the multiple that kept the weights from rounding.
func (u *unscaling) objective() (*core.Function, error) {
	divisor := int64(1)
	if whole := math.Round(1 / u.Source.Scale); u.Source.Scale > 0 && 1/whole == u.Source.Scale && whole < foreign.LargestExact {
		divisor, u.Source.Scale = int64(whole), 0
	}
	b, squares := core.NewBuilder(u.model.N()), core.NewBuilder(u.model.N())
	u.model.EachTerm(func(first, second int, w float64) {
		switch w = u.weight(w, divisor, first, second); {
		case first == none && second == none:
			b.AddConstant(w)
		case first == none || second == none:
			b.AddLinear(max(first, second), w)
		case first == second:
			squares.AddLinear(first, w)
		default:
			b.AddProduct(first, second, w)
		}
	})
	diagonal, err := squares.Build()
	if err != nil {
		return nil, err
	}
	for t := range foreign.Linears(diagonal) {
		u.squares = append(u.squares, foreign.Term{U: t.U, V: t.U, W: t.W})
	}
	f, err := b.Build()
	u.rounded = u.rounded || b.Rounding()+squares.Rounding() > exact.MostNoise
	return f, err
}
