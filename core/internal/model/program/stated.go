package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

const (
	// termWork is for a term on its way into a program.
	termWork = 60
	// A domain past looseWidth, as dimod's default is, gets a box. That has the widest radius, in steps of boxFactor, at which the sums fit.
	looseWidth, widestBox, narrowestBox, boxFactor = 1e15, 1 << 28, 1 << 10, 64
)

// A Scaled program stands for a model whose numbers need not be integers. Its rows keep their numbers.
type Scaled struct {
	// Program allows only values that the model does, apart from equations whose weights were rounded.
	*Program
	// Relaxed allows all values that the model does. It is the same program unless a row was rounded.
	Relaxed *Program
	Scale   Scale
	// Boxed is set if some domains are narrower than the model's. Nothing that is proven of the program then holds for the model.
	Boxed bool
}

// Of is nil if the numbers are too large for a program, or it was stopped. A domain that is so wide
// that it stands for no bounds is cut down around the start, which may be nil. The program is then Boxed.
func Of(given *stated.Program, start []int64, stopped func() bool) *Scaled {
	domains := make([]model.Range, len(given.Domains))
	for radius := int64(widestBox); radius >= narrowestBox; radius /= boxFactor {
		boxed := false
		for u, d := range given.Domains {
			if domains[u] = (model.Range{Lower: d.Lowest, Upper: d.Highest}); d.Highest-d.Lowest > looseWidth && start != nil {
				domains[u], boxed = model.Range{Lower: max(d.Lowest, start[u]-radius), Upper: min(d.Highest, start[u]+radius)}, true
			}
		}
		if s := within(domains, given, stopped); s != nil {
			s.Boxed = boxed
			return s
		} else if !boxed || stopped() {
			break
		}
	}
	return nil
}

func within(domains []model.Range, given *stated.Program, stopped func() bool) *Scaled {
	s, over := &Scaled{Program: New(domains)}, budget.Paced(stopped)
	if !s.addObjective(given.Objective) {
		return nil
	}
	s.Scale.lost += given.Distance
	s.Rows.Items = make([]Entry, 0, model.Nonzeros(given.Rows))
	rows := rowScaler{Program: s.Program, given: given}
	for k, row := range given.Rows {
		if over(termWork*(2+len(row.Terms))) || !rows.add(row, given.Constants(k)) {
			return nil
		}
	}
	if s.Relaxed = s.Index(); !slices.Equal(rows.possible, s.Sides) {
		relaxed := *s.Program
		relaxed.Sides, s.Relaxed = rows.possible, &relaxed
	}
	return s
}

// largest is the greatest size of a product of factors, and is at least 1.
func (p *Program) largest(factors [2]stated.Factor) float64 {
	size := 1.0
	for _, f := range factors {
		if f.Variable != stated.None {
			size *= float64(max(1, Largest(p.Domains[f.Variable])) + f.Offset())
		}
	}
	return size
}

// multiplyOut adds the product of w times two factors to a row. It appends the linear terms, and returns the constant.
func (p *Program) multiplyOut(row int32, entries []Entry, w int64, factors [2]stated.Factor) (_ []Entry, constant int64) {
	a, b := factors[0], factors[1]
	both := w * a.Slope() * b.Slope()
	switch {
	case both == 0:
	case a.Variable == b.Variable && p.Domains[a.Variable].Lower >= 0 && p.Domains[a.Variable].Upper <= 1:
		entries = append(entries, Entry{a.Variable, both})
	default:
		p.AddProduct(row, a.Variable, b.Variable, both)
	}
	if w := w * a.Slope() * b.Offset(); w != 0 {
		entries = append(entries, Entry{a.Variable, w})
	}
	if w := w * b.Slope() * a.Offset(); w != 0 {
		entries = append(entries, Entry{b.Variable, w})
	}
	return entries, w * a.Offset() * b.Offset()
}

func (s *Scaled) addObjective(terms []stated.Product) (ok bool) {
	var weights []float64
	var reach float64
	for _, t := range terms {
		if t.Constant() {
			s.Scale.constants = append(s.Scale.constants, t.Weight)
		} else {
			weights, reach = append(weights, t.Weight), reach+float64(math.Abs(t.Weight)*s.largest(t.Factors))
		}
	}
	if s.Scale.scaling, ok = scalingOf(weights, reach); !ok {
		return false
	}
	var entries []Entry
	for _, t := range terms {
		if !t.Constant() {
			var constant int64
			entries, constant = s.multiplyOut(Objective, entries, s.Scale.multiple(t.Weight, s.largest(t.Factors)), t.Factors)
			s.Constant += constant
		}
	}
	for _, e := range entries {
		s.Scale.merged = s.Scale.merged || s.Cost[e.Index] != 0
		s.Cost[e.Index] += e.Weight
	}
	s.Scale.merged = s.Scale.merged || len(s.Products) > 0
	return true
}

// A rowScaler adds rows with the sides within which they are certain to hold, and notes those outside which they are broken.
type rowScaler struct {
	*Program
	given    *stated.Program
	possible []model.Range
	weights  []float64
	entries  []Entry
}

func (r *rowScaler) add(row core.Constraint, constants []float64) bool {
	var reach, noise, shift, doubt float64
	r.weights, r.entries = r.weights[:0], r.entries[:0]
	for _, t := range row.Terms {
		size := r.largest(r.given.Factors(t.Variable))
		r.weights, reach = append(r.weights, t.Weight), reach+float64(math.Abs(t.Weight)*size)
		noise, doubt = noise+exact.Noise(t.Weight, size), doubt+exact.Rounding(t.Weight, size)
	}
	s, ok := scalingOf(r.weights, reach)
	if !ok {
		return false
	}
	var moved int64
	for _, t := range row.Terms {
		var constant int64
		factors := r.given.Factors(t.Variable)
		r.entries, constant = r.multiplyOut(int32(r.M()), r.entries, s.multiple(t.Weight, r.largest(factors)), factors)
		moved += constant
	}
	for _, w := range constants {
		var lost float64
		shift, lost = exact.TwoSum(shift, w)
		noise, doubt = noise+exact.Noise(w, 1), doubt+math.Abs(lost)+exact.Rounding(w, 1)
	}
	// limits has the greatest multiple that surely keeps to an upper side, and the greatest that may.
	limits := func(side, shift float64) (certain, possible int64) {
		if math.IsInf(side, 0) {
			return Infinite, Infinite
		}
		room, lost := exact.TwoSum(side, -shift)
		off := float64(upwards * (doubt + s.lost + math.Abs(lost) + exact.Rounding(side, 1)))
		least := exact.Tolerance(slices.Values(r.weights), exact.Noise(side, 1))
		most := exact.Tolerance(slices.Values(r.weights), noise+exact.Noise(side, 1))
		return s.floor(room, least/upwards-off), s.floor(room, float64(most*upwards)+off)
	}
	var certain, possible model.Range
	certain.Upper, possible.Upper = limits(row.Upper, shift)
	certain.Lower, possible.Lower = limits(-row.Lower, -shift)
	if certain.Lower, possible.Lower = -certain.Lower, -possible.Lower; certain.Empty() && !possible.Empty() {
		certain = Only(possible.Lower + (possible.Upper-possible.Lower)/2)
	}
	r.AddRow(r.entries, Shifted(certain, -moved))
	r.possible = append(r.possible, Shifted(possible, -moved))
	return true
}

// floor counts the units in a value plus a small one.
func (s *scaling) floor(value, small float64) int64 {
	rough := math.Round(value / s.unit)
	if math.Abs(rough) > 2*MostReach {
		return int64(math.Copysign(2*MostReach, rough))
	}
	return int64(rough) + int64(math.Floor((small-math.FMA(rough, s.unit, -value))/s.unit))
}
