package stated

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/numbers"
)

const (
	// Tables on up to fewLabels in all are searched on their bits too. So many entries, counted at each use, are soon lowered.
	fewEntries, fewLabels = 1 << 20, 1 << 15
	// Messages are as long as the most labels of any variable, which may be so many times the mean.
	mostPadding = 32
)

// A Pairwise is a model with more than two labels, all of whose terms are on one or two variables. It has no rows.
type Pairwise struct {
	// N counts the variables, and Labels is the most that one has.
	N, Labels int
	// Sign multiplies the terms, but what they forbid stays forbidden.
	Sign float64
	// Unaries has Labels costs for each variable, or is absent.
	Unaries numbers.List

	model *Model
	// It has either a grid or tables.
	grid   *GridModel
	tables *Tables
}

// A Pair is a weight times a table, whose rows are for the labels of U. U may equal V.
type Pair struct {
	U, V   int32
	Weight float64
	// Table tells the tables apart. Two pairs with the same, and with as many labels, have the same entries.
	Table int
}

// PairwiseOf is nil unless the problem is such a model, or is valid and the lowering of one.
func PairwiseOf(p *core.Problem) *Pairwise {
	if m, ours := p.Model.(*Model); !ours || m.pairwise() == nil || p.Validate() != nil {
		return nil
	}
	// The caller may have added evidence to the lowering, or something that the model cannot follow.
	current := *p
	current.Refresh()
	if m := Of(Unlowered(&current)); m != nil {
		return m.pairwise()
	}
	return nil
}

func (m *Model) pairwise() *Pairwise {
	if m.Function != nil || len(m.Rows)+m.RowProducts.Len()+len(m.RowConstants.rows) > 0 || !m.Encoded() {
		return nil
	}
	w := &Pairwise{N: m.n, Sign: float64(1 - 2*len(m.negated)), model: m, grid: m.OnGrid()}
	if g := w.grid; g != nil {
		if g.hasDenseTerms() {
			return nil
		}
		w.Labels, w.Unaries = g.Labels, g.Unaries.Costs
		return w
	}
	if len(m.terms) == 1 {
		w.tables, _ = m.terms[0].(*Tables)
	}
	if w.tables == nil || !w.suitsTables() {
		return nil
	}
	return w
}

// suitsTables reports whether rows of one length, and tables with all their entries, waste little.
func (w *Pairwise) suitsTables() bool {
	t, total := w.tables, 0.0
	tooLarge := func(e float64) bool { return math.Abs(e) > largestWeight && !forbids(e) }
	if t.degree() > 2 || slices.ContainsFunc(t.energies, tooLarge) || slices.ContainsFunc(t.otherwise, tooLarge) {
		return false
	}
	for u := range w.N {
		if d := w.model.Domain(u); !d.Labels && !d.isBit() {
			return false
		}
		w.Labels, total = max(w.Labels, w.LabelCount(u)), total+float64(w.LabelCount(u))
	}
	filled, seen := 0.0, make([]float64, len(t.arities))
	for k, scope := range t.used() {
		if size := w.model.labelings(scope); size != seen[k] {
			filled, seen[k] = filled+size, size
		}
	}
	limits := w.model.Limits.OrDefault()
	return float64(w.N)*float64(w.Labels) <= mostPadding*total && total <= float64(limits.Pairs) &&
		filled <= min(float64(limits.Pairs), fewEntries+mostPadding*float64(len(t.energies)+len(t.uses)))
}

// Large reports whether the search is best left to the tables alone. That on bits has more moves, and can end with a proof, but on a grid it seldom gains.
func (w *Pairwise) Large() bool {
	if w.grid != nil {
		return w.entries() > fewPairs
	}
	var labels int
	for u := 0; u < w.N && labels <= fewLabels; u++ {
		labels += w.LabelCount(u)
	}
	return labels > fewLabels
}

// Listable reports whether a proof on bits is worth trying.
func (w *Pairwise) Listable() bool {
	return (!w.Large() || w.entries() <= fewEntries) && w.model.Fits()
}

func (w *Pairwise) entries() (count float64) {
	if w.grid != nil {
		return w.grid.Pairs() * float64(w.Labels) * float64(w.Labels)
	}
	for _, scope := range w.tables.used() {
		count += w.model.labelings(scope)
	}
	return count
}

// CheckMessages refuses a model whose messages, a number for each label of each variable and pair, would take about as much memory as too many pairs.
func (w *Pairwise) CheckMessages() error {
	const numbersPerPair = 8
	count, limit := float64(w.N+w.MostPairs())*float64(w.Labels), numbersPerPair*float64(w.model.Limits.OrDefault().Pairs)
	if count > limit {
		return fmt.Errorf("the messages between the labels need %.6g numbers, which is past %d times the limit of %d (--max-pairs)", count, numbersPerPair, w.model.Limits.OrDefault().Pairs)
	}
	return nil
}

// LabelCount is that of one variable.
func (w *Pairwise) LabelCount(u int) int { return w.model.LabelCount(u) }

// Evidence yields each observed variable and its label.
func (w *Pairwise) Evidence() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for k, u := range w.model.evidence.variables {
			if !yield(int(u), int(w.model.evidence.values[k])) {
				return
			}
		}
	}
}

// Singles yields the terms on one variable, apart from the Unaries, and with the variable -1 the constants. The costs are overwritten.
func (w *Pairwise) Singles() iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		if w.grid != nil {
			if constant := w.grid.Unaries.Constant; len(constant) > 0 {
				yield(-1, slices.Clone(constant))
			}
			return
		}
		var costs []float64
		for k, scope := range w.tables.used() {
			if len(scope) == 2 {
				continue
			}
			u := -1
			if costs = w.fill(costs, k, scope); len(scope) == 1 {
				u = int(scope[0])
			}
			if !yield(u, costs) {
				return
			}
		}
	}
}

// MostPairs is at least the number of [Pairwise.Pairs].
func (w *Pairwise) MostPairs() int {
	if w.grid == nil {
		return len(w.tables.uses)
	}
	count := len(w.grid.Neighbours.Edges) / 2
	for o := range w.grid.Neighbours.Steps() {
		count += int(w.grid.overlapSize(o.Step))
	}
	return count
}

// Pairs yields the terms on two variables, some of which may have the weight 0.
func (w *Pairwise) Pairs() iter.Seq[Pair] {
	if w.grid != nil {
		return w.neighbours
	}
	return func(yield func(Pair) bool) {
		for k, scope := range w.tables.used() {
			if len(scope) == 2 && !yield(Pair{scope[0], scope[1], 1, k}) {
				return
			}
		}
	}
}

// neighbours numbers the shared table 0, and those of the edges from 1.
func (w *Pairwise) neighbours(yield func(Pair) bool) {
	t := w.grid.Neighbours
	for o := range t.Steps() {
		shift := w.grid.Index(o.Step)
		for from, to := range w.grid.Overlap(o.Step) {
			for u := from; u < to; u++ {
				if !yield(Pair{int32(u), int32(u + shift), o.Weight(u), 0}) {
					return
				}
			}
		}
	}
	for k := range len(t.Edges) / 2 {
		pair := Pair{t.Edges[2*k], t.Edges[2*k+1], 1, k + 1}
		if t.EdgeTables.Absent() {
			pair.Weight, pair.Table = t.EdgeWeights.At(k), 0
		}
		if !yield(pair) {
			return
		}
	}
}

// Entries lists those of a pair's table, in room if that is large enough. They are nil for the Potts model.
func (w *Pairwise) Entries(room []float64, p Pair) PairTable {
	switch size := w.Labels * w.Labels; {
	case w.grid == nil:
		return w.fill(room, p.Table, []int32{p.U, p.V})
	case p.Table > 0:
		room = slices.Grow(room[:0], size)[:size]
		numbers.Read(room, w.grid.Neighbours.EdgeTables, (p.Table-1)*size)
		return room
	case w.grid.Neighbours.Table == nil:
		return nil
	}
	return append(room[:0], w.grid.Neighbours.Table...)
}

func (w *Pairwise) fill(room []float64, number int, scope []int32) []float64 {
	return w.tables.table(number).filled(&w.model.domains, scope, room)
}
