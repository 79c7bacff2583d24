package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

// The tables may have freeEntries, and entriesPerEnd for each end of a pair.
const freeEntries, entriesPerEnd = 1 << 20, 8

// A place is where a variable stands in the chains.
type place struct{ chain, at int32 }

// objective is the function at the labelings that keep the chains, less a constant. The couplings between two chains are the second
// differences of a table on their labels. It is nil if the tables are too large, or if it was stopped.
func (w *Walls) objective(q *Quadratic, stopped func() bool) *Quadratic {
	places, base := make([]place, w.bits), make(core.Labeling, w.bits)
	for k, c := range w.chains {
		for at, l := range c.literals {
			places[l.Variable()], base[l.Variable()] = place{int32(k), int32(at)}, l.Opposite()
		}
	}
	linear, room, over := make([]float64, w.first[len(w.chains)]), freeEntries+entriesPerEnd*q.Ends(), budget.Paced(stopped)
	b, tables := core.NewBuilder(len(linear)), make([]*table, len(w.chains))
	for k, c := range w.chains {
		var later []int32
		var cost float64
		for at, l := range c.literals {
			cost += float64(l.Sign() * q.field(l.Variable(), base))
			others, couplings := q.Row(l.Variable())
			for j, v := range others {
				p := places[v]
				other := w.chains[p.chain]
				switch coupling := couplings[j] * l.Sign() * other.literals[p.at].Sign(); {
				case int(p.chain) == k && int(p.at) < at:
					cost += float64(coupling)
				case int(p.chain) > k:
					if tables[p.chain] == nil {
						tables[p.chain], later = newTable(c, other), append(later, p.chain)
						room -= len(tables[p.chain].costs)
					}
					if room < 0 || over(8) {
						return nil
					}
					tables[p.chain].row(at + 1 - c.lowest())[int(p.at)+1-other.lowest()] = coupling
				}
			}
			linear[int(w.first[k])+at+1-c.lowest()] += cost
		}
		for _, j := range later {
			if over(64 * len(tables[j].costs)) {
				return nil
			}
			tables[j].addUp()
			tables[j].simplify()
			tables[j].addTo(b, linear, int(w.first[k]), int(w.first[j]))
			tables[j] = nil
		}
	}
	for k, c := range w.chains {
		own := linear[w.first[k]:w.first[k+1]]
		least := slices.Min(own) * float64(1-c.lowest())
		for label, cost := range own {
			b.AddLinear(int(w.first[k])+label, cost-least)
		}
	}
	f, err := b.Build()
	if err != nil {
		return nil // Only the limit on the weights' total can fail, and recovery is optional.
	}
	return quadraticOf(view.Of(f), stopped)
}

// A table has the costs of the labels of two chains. Where one is a group, any cost can move from a line across it to that line's own label.
type table struct {
	costs []float64
	// moved has what each row and each column has given up.
	moved [2][]float64
	// size adds up the couplings, for telling their rounding from costs.
	size float64
}

func newTable(own, other chain) *table {
	rows, columns := len(own.literals)+1-own.lowest(), len(other.literals)+1-other.lowest()
	return &table{costs: make([]float64, rows*columns), moved: [2][]float64{make([]float64, rows), make([]float64, columns)}}
}

func (t *table) row(label int) []float64 { return t.costs[label*len(t.moved[1]):][:len(t.moved[1])] }

// addUp turns second differences into costs.
func (t *table) addUp() {
	for label := range t.moved[0] {
		var sum float64
		for column, coupling := range t.row(label) {
			sum, t.size = sum+coupling, t.size+math.Abs(coupling)
			if t.row(label)[column] = sum; label > 0 {
				t.row(label)[column] += t.row(label - 1)[column]
			}
		}
	}
}

// centre takes a statistic of each row off it, and then one of each column.
func (t *table) centre(statistic func([]float64) float64) {
	steps := [2]int{len(t.moved[1]), 1}
	for side, moved := range t.moved {
		line := make([]float64, len(t.moved[1-side]))
		for k := 0; k < len(moved) && len(line) > 1; k++ {
			for j := range line {
				line[j] = t.costs[k*steps[side]+j*steps[1-side]]
			}
			amount := statistic(line)
			for j := range line {
				t.costs[k*steps[side]+j*steps[1-side]] -= amount
			}
			moved[k] += amount
		}
	}
}

// simplify looks for the table that the author wrote. Taking off the medians (Tukey's median polish) finds one that is sparse.
// Any other is centred by its means, which treats rows and columns alike.
func (t *table) simplify() {
	t.centre(median)
	zeros := 0
	for _, cost := range t.costs {
		zeros += bit(t.noise(cost))
	}
	if 2*zeros < len(t.costs) {
		t.centre(mean)
	}
}

func (t *table) noise(cost float64) bool { return significant(cost, 16*t.size) == 0 }

// addTo takes the first variable of each chain.
func (t *table) addTo(b *core.Builder, linear []float64, own, other int) {
	for side, first := range [2]int{own, other} {
		for label, cost := range t.moved[side] {
			linear[first+label] += cost
		}
	}
	for label := range t.moved[0] {
		for column, cost := range t.row(label) {
			if !t.noise(cost) {
				b.AddProduct(own+label, other+column, cost)
			}
		}
	}
}
