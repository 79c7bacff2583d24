package convex

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/search/annealing"
)

const (
	// So many variables in a row take their thresholds from one stretch of the noise.
	stretch = 256
	// Rounding can make a cycle of moves look downhill, so a descent has at most so many sweeps.
	longestDescent = 30
	// A run ends at this share of its first temperature.
	coldest = 0.15
)

// A walker anneals one labeling, by flips and by swaps. A swap flips both ends of a heavy pair that pull against each other.
type walker struct {
	*matrix
	// partners is nil where swaps do not pay.
	partners     []partners
	effort       *budget.Effort
	spins, field []float32
	// rise is what the moves have added to the energy.
	rise float64
}

func newWalker(m *matrix, p []partners, x core.Labeling, effort *budget.Effort) *walker {
	w := &walker{matrix: m, partners: p, effort: effort, spins: make([]float32, m.n), field: m.newField()}
	for u, label := range x {
		w.spins[u] = float32(2*int(label) - 1)
	}
	m.addProduct(w.field, w.spins, effort)
	return w
}

// cool lowers the temperature evenly, and then descends.
func (w *walker) cool(hot float64, sweeps int) {
	for k := 0; k < sweeps && !w.effort.Poll(); k++ {
		w.sweep(float32(hot * (1 - (1-coldest)*float64(k)/float64(sweeps))))
	}
	w.descend()
}

func (w *walker) descend() {
	for range longestDescent {
		if w.sweep(0) == 0 {
			return
		}
	}
}

// sweep offers each variable a flip, and failing that a swap. It returns the number of moves.
func (w *walker) sweep(temperature float32) (moves int) {
	for first := 0; first < w.n && !w.effort.Poll(); first += stretch {
		spins := w.spins[first:min(w.n, first+stretch)]
		field, noise := w.field[first:][:len(spins)], annealing.Exponentials()[w.effort.Rand.IntN(kernel.LaneNoise-stretch):][:len(spins)]
		for k := range spins {
			u, cost, threshold := first+k, -float32(spins[k]*field[k]), float32(temperature*noise[k])
			switch {
			case cost < threshold:
				w.flip(u)
				moves++
			// At its cheaper end, a flip costs at most half of what the swap does and its pair gives back.
			case w.partners != nil && cost-size(w.partners[u][0].Weight) < threshold/2 && w.swap(u, threshold-cost):
				moves++
			}
		}
		w.effort.Spend(int64(10 + 2*len(spins)))
	}
	return moves
}

// swap flips u with a partner that adds less than allowed to the cost of u's flip, if it has one.
func (w *walker) swap(u int, allowed float32) bool {
	w.effort.Spend(3 * mostPartners)
	twice, first := 2*w.spins[u], w.effort.Rand.Uint32()
	for k := range uint32(mostPartners) {
		l := w.partners[u][(first+k)%mostPartners]
		if w.spins[l.Node]*(float32(twice*l.Weight)-w.field[l.Node]) < allowed && l.Weight != 0 {
			w.flip(u)
			w.flip(int(l.Node))
			return true
		}
	}
	return false
}

func (w *walker) flip(u int) {
	w.rise -= float64(w.spins[u] * w.field[u])
	w.spins[u] = -w.spins[u]
	w.effort.Spend(w.addRow(w.field, u, 2*w.spins[u]))
}

func (w *walker) labeling() core.Labeling {
	x := make(core.Labeling, w.n)
	for u, spin := range w.spins {
		x[u] = uint8(^math.Float32bits(spin) >> 31)
	}
	return x
}

func size(value float32) float32 { return math.Float32frombits(math.Float32bits(value) &^ (1 << 31)) }
