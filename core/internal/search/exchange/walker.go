package exchange

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/search/annealing"
)

// A Walker moves one labeling of a model, and remembers the best on its way.
type Walker struct {
	*Model
	effort *budget.Effort
	y      core.Labeling
	// field is what raising each variable adds to the objective, and to the multipliers' terms in bias.
	field      []float64
	hingeField []float64
	// lacking has how many more inputs of each gadget must be 1 for its output to be.
	lacking []int32
	// holder has the variable that is 1 in each group, or none.
	holder []int32
	// strict is set while the walker trusts that the penalties on empty groups are strong enough.
	strict bool
	// energy is the objective, less a constant.
	energy float64
	lagrangian
	best

	// flips is the move that is being tried, and marked is false between moves.
	flips   []int32
	marked  []bool
	scratch []float32
	// spots is zero outside a [tabulation], and nil before the first.
	spots []spot
}

type best struct {
	lowest  model.Score
	lowestY core.Labeling
	// journal lists the flips since lowestY, until it is so long that a copy is cheaper.
	journal []int32
}

// NewWalker starts with all variables 0, which need not meet the groups: call [Walker.Set].
func (m *Model) NewWalker(effort *budget.Effort) *Walker {
	w := &Walker{
		Model: m, effort: effort, y: make(core.Labeling, m.n+1), field: annealing.Allocate[float64](m.stride),
		holder: slices.Repeat([]int32{m.n}, len(m.groups)), marked: make([]bool, m.n), scratch: make([]float32, m.n),
	}
	w.lowestY, w.journal = slices.Clone(w.y), make([]int32, 0, 8+m.n/8)
	copy(w.field, m.linear)
	for _, h := range m.hinges {
		w.hingeField = append(w.hingeField, h.rest)
	}
	for _, g := range m.gadgets {
		w.lacking = append(w.lacking, int32(g.Lacking(w.y)))
	}
	w.initLagrangian()
	effort.Spend(int64(10*m.stride + 10*len(m.terms.Items)))
	return w
}

// score counts the stated rows that are broken, and has the recovered penalties in its energy, in the model's own units.
func (w *Walker) score() model.Score {
	return model.Score{Violation: w.violation, Energy: w.energy + w.penalties}
}

// flip changes one variable. In a group, the one that is 1 must go first.
func (w *Walker) flip(u int32) {
	sign, holder := signs[w.y[u]], u
	w.energy += sign * (w.field[u] - w.bias[u])
	if w.y[u] == 1 {
		holder = w.n
	}
	w.holder[w.first[u]], w.holder[w.second[u]] = holder, holder
	w.holder[w.noGroup()] = w.n
	w.effort.Spend(int64(8 + w.addRow(w.field, u, sign)))
	if len(w.hinges) > 0 {
		w.bend(u, sign)
	}
	if len(w.rows) > 0 {
		w.flipInRows(u)
	} else {
		w.toggle(u)
	}
	if len(w.journal) < cap(w.journal) {
		w.journal = append(w.journal, u)
	}
}

// toggle changes a label, and the counts of the gadgets that it feeds.
func (w *Walker) toggle(u int32) {
	w.y[u] ^= 1
	if len(w.gadgets) == 0 {
		return
	}
	for _, fed := range w.feeds.At(u) {
		w.lacking[fed.Variable()] += 1 - 2*int32(w.y[u]^fed.Opposite())
	}
}

// remember keeps the labeling if it is the best so far.
func (w *Walker) remember() {
	if now := w.score(); now.Beats(w.lowest) {
		w.keep(now)
	}
}

func (w *Walker) keep(now model.Score) {
	if len(w.journal) == cap(w.journal) {
		copy(w.lowestY, w.y)
	} else {
		for _, u := range w.journal {
			w.lowestY[u] ^= 1
		}
	}
	w.lowest, w.journal = now, w.journal[:0]
}

// moveTo goes to a labeling of the model that meets the groups.
func (w *Walker) moveTo(y core.Labeling) {
	for _, from := range [2]uint8{1, 0} {
		for u := range w.n {
			if w.y[u] == from && y[u] != from {
				w.flip(u)
			}
		}
	}
	w.effort.Spend(2 * int64(w.n))
}

// backToBest undoes the flips since the best labeling.
func (w *Walker) backToBest() {
	if len(w.journal) == cap(w.journal) {
		w.moveTo(w.lowestY)
	} else {
		var differing []int32
		for _, u := range w.journal {
			if w.y[u] != w.lowestY[u] && !w.marked[u] {
				w.marked[u], differing = true, append(differing, u)
			}
		}
		for _, u := range differing {
			w.marked[u] = false
		}
		w.flipAll(differing)
	}
	w.journal = w.journal[:0]
	w.lowest = w.score()
}

// Set moves to x as far as the groups and gadgets allow, with a random choice
// in each group that has none, and forgets the best so far.
func (w *Walker) Set(x core.Labeling) {
	w.moveTo(w.nearest(x))
	w.keep(w.score())
}

// setRandom is [Walker.Set] for a random labeling of the model.
func (w *Walker) setRandom() {
	w.moveTo(w.fitted(random.Labeling(int(w.n), w.effort.Rand)))
	w.keep(w.score())
}

// nearest is a labeling of the model for one of the problem.
func (w *Walker) nearest(x core.Labeling) core.Labeling {
	if w.walls != nil {
		x = w.walls.Decode(x)
	}
	return w.fitted(x)
}

// fitted turns the variables of x, and makes it meet the groups and gadgets.
func (w *Walker) fitted(x core.Labeling) core.Labeling {
	rng, y := w.effort.Rand, make(core.Labeling, w.n+1)
	filled := make([]bool, len(w.groups))
	raise := func(u int32) {
		y[u], filled[w.first[u]], filled[w.second[u]] = 1, true, true
		filled[w.noGroup()] = false
	}
	for _, u := range w.all.singles {
		y[u] = x[u] ^ w.turned[u]
	}
	order := rng.Perm(w.firsts)
	for _, g := range order {
		members := w.groups[g].members
		for k, offset := 0, rng.IntN(len(members)); k < len(members) && !filled[g]; k++ {
			if u := members[(k+offset)%len(members)]; x[u] != w.turned[u] && !filled[w.second[u]] {
				raise(u)
			}
		}
	}
	for _, g := range order {
		own := &w.groups[g]
		for k, offset := 0, rng.IntN(len(own.members)); k < len(own.members) && !filled[g]; k++ {
			if u := own.members[(k+offset)%len(own.members)]; !filled[w.second[u]] && (own.wanted() || w.groups[w.second[u]].wanted()) {
				raise(u)
			}
		}
	}
	for _, g := range w.gadgets {
		y[g.Output.Variable()] = g.Wanted(y)
	}
	w.effort.Spend(5 * int64(w.n))
	return y
}

// Best is the best labeling since [Walker.Set], in the problem's variables.
func (w *Walker) Best() (core.Labeling, model.Score) {
	x := make(core.Labeling, w.n)
	for u := range x {
		x[u] = w.lowestY[u] ^ w.turned[u]
	}
	for _, s := range w.slacks {
		s.fill(x)
	}
	w.fillAbsent(x)
	w.effort.Spend(int64(3 * len(w.inputs.Items)))
	if w.walls != nil {
		x = w.walls.Encode(x)
	}
	return x, w.lowest
}

// Beats reports whether the best labeling is better than the other walker's.
func (w *Walker) Beats(other *Walker) bool { return w.lowest.Beats(other.lowest) }
