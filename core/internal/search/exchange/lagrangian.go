package exchange

import (
	"math"

	"qpbf/core/internal/model"
)

// Beyond highestMultiplier, one would only drown the fields in rounding.
const highestMultiplier = 0x1p72

// A lagrangian has the constraint weights and multipliers that stand for the rows' true penalties.
// A row whose sum is gap above its side costs
//
//	multiplier·gap + scale·weight·excess
//
// The multiplier, as in a Lagrangian relaxation, takes away the objective's push
// on the row, so that a low wall is enough. A short inequality has none. The
// weight rises while its row is broken, and the scale falls while few rows are.
//
// A recovered penalty may be so soft that the best labelings pay some of it, as when it stands for an
// inequality without slack. So in a long row the wall is never above the penalty's own square, and the side moves
// to where that square is as steep as the multiplier. Gaps are from the moved side.
type lagrangian struct {
	gap, multiplier, weight []float64
	// shift is how far each row's side has moved, and shifted counts those that have.
	shift       []float64
	shifted     int
	scale, fall float64
	// bias has the multipliers as linear terms, and rowField what a flip adds to the short rows' weight·excess.
	bias, rowField []float64
	// longCost is what the broken long rows cost, and so the most that a move can gain in them.
	longCost float64
	// violated lists the broken rows, and place has 1 + each one's place there, or 0.
	violated, place []int32
	// The true cost of the broken rows.
	violation model.Violation
	penalties float64

	// change is zero between moves, and changed lists the long rows for which it is not.
	change  []float64
	changed []int32
}

func (w *Walker) initLagrangian() {
	rows := len(w.rows)
	w.gap, w.multiplier, w.weight = make([]float64, rows), make([]float64, rows), make([]float64, rows)
	w.shift = make([]float64, rows)
	w.bias, w.rowField = make([]float64, w.n+1), make([]float64, w.n+1)
	w.place, w.change, w.scale, w.fall = make([]int32, rows), make([]float64, rows), 1, 1
	for k := range int32(rows) {
		w.setGap(k, -w.rows[k].side, 0)
	}
}

// setGap keeps the true cost up to date. It takes the shift from which the gap is measured.
func (w *Walker) setGap(k int32, gap, shift float64) {
	r := &w.rows[k]
	before, after := r.excess(w.gap[k]), r.excess(gap)
	if stated(r.penalty) {
		w.violation.Broken += int(model.Bit(after > 0)) - int(model.Bit(before > 0))
		w.violation.Excess += after - before
	} else {
		was, is := r.excess(w.gap[k]+w.shift[k]), r.excess(gap+shift)
		w.penalties += float64(r.penalty * ((is - was) * (is + was)))
		w.shifted += int(model.Bit(shift != 0)) - int(model.Bit(w.shift[k] != 0))
		w.shift[k] = shift
	}
	if w.gap[k] = gap; before == after {
		return
	}
	if before == 0 {
		w.violated = append(w.violated, k)
		w.place[k] = int32(len(w.violated))
	} else if after == 0 {
		last := w.violated[len(w.violated)-1]
		w.violated[w.place[k]-1], w.place[last] = last, w.place[k]
		w.violated, w.place[k] = w.violated[:len(w.violated)-1], 0
	}
	if len(w.violated)+w.shifted == 0 {
		w.violation.Excess, w.penalties = 0, 0 // The sums must not drift.
	}
}

func (w *Walker) flipInRows(u int32) {
	sign, short := signs[w.y[u]], w.shortRows.At(u)
	for _, in := range short {
		w.press(in.index, -w.weight[in.index])
	}
	w.toggle(u)
	for _, in := range short {
		w.setGap(in.index, w.gap[in.index]+sign*in.weight, 0)
		w.press(in.index, w.weight[in.index])
	}
	for _, in := range w.longRows.At(u) {
		k, gap := in.index, w.gap[in.index]
		w.longCost += w.wall(k, gap+sign*in.weight) - w.wall(k, gap)
		w.setGap(k, gap+sign*in.weight, w.shift[k])
	}
	w.effort.Spend(int64(25*len(short) + 8*len(w.longRows.At(u))))
}

// press adds a short row's share to the rowField of its variables, at the given weight.
func (w *Walker) press(k int32, weight float64) {
	r, gap := &w.rows[k], w.gap[k]
	now := r.excess(gap)
	for _, t := range w.terms.At(k) {
		w.rowField[t.index] += float64(weight * (r.excess(gap+signs[w.y[t.index]&1]*t.weight) - now))
	}
}

func (w *Walker) setWeight(k int32, weight float64) {
	if !w.rows[k].long {
		w.press(k, weight-w.weight[k])
	}
	w.weight[k] = weight
}

func (w *Walker) setMultiplier(k int32, multiplier float64) {
	multiplier = max(-highestMultiplier, min(highestMultiplier, multiplier))
	change := multiplier - w.multiplier[k]
	if change == 0 {
		return
	}
	terms := w.terms.At(k)
	for _, t := range terms {
		step := float64(change * t.weight)
		w.bias[t.index] += step
		w.field[t.index] += step
	}
	w.multiplier[k] = multiplier
	if r := &w.rows[k]; r.long && !stated(r.penalty) {
		shift := float64(r.unit * math.Round(multiplier/(2*r.penalty*r.unit)))
		w.setGap(k, w.gap[k]+w.shift[k]-shift, shift)
	}
	w.effort.Spend(int64(len(terms)))
}

// wall is what a long row costs at a gap, beside its multiplier.
func (w *Walker) wall(k int32, gap float64) float64 {
	r := &w.rows[k]
	excess, slope := r.excess(gap), w.scale*w.weight[k]
	if own := r.penalty * excess; own < slope {
		slope = own
	}
	return float64(slope * excess)
}

// sumLongCost works that out afresh.
func (w *Walker) sumLongCost() {
	w.longCost = 0
	for _, k := range w.violated {
		if w.rows[k].long {
			w.longCost += w.wall(k, w.gap[k])
		}
	}
}

// reweigh sets every weight, with a scale of 1, and works the rowField out afresh.
func (w *Walker) reweigh(weight func(k int32) float64) {
	clear(w.rowField)
	for k := range int32(len(w.rows)) {
		next := weight(k)
		w.weight[k] = 0
		w.setWeight(k, next)
	}
	w.scale, w.fall = 1, 1
	w.sumLongCost()
	w.effort.Spend(int64(4 * len(w.terms.Items)))
}
