package annealing

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

type sparseWalker struct {
	model  *sparse
	effort *budget.Effort
	// labels has a bit for each replica, in the model's order.
	labels []uint16
}

func (s *sparse) NewWalker(effort *budget.Effort) Walker {
	return &sparseWalker{model: s, effort: effort, labels: make([]uint16, s.N())}
}

func (w *sparseWalker) Scatter() {
	for at := range w.labels {
		w.labels[at] = uint16(w.effort.Rand.Uint32())
	}
	w.effort.Spend(4 * int64(len(w.labels)))
}

func (w *sparseWalker) Set(x core.Labeling) {
	for u, at := range w.model.place {
		w.labels[at] = -uint16(x[u])
	}
	w.effort.Spend(int64(len(x)))
}

func (w *sparseWalker) Sweep(temperature float64) {
	s, dice := w.model, w.effort.Rand.Uint32()
	betweenPolls := 1 + s.N()/(1+len(s.program)>>17)
	bands, nextPoll, noise := s.bands, betweenPolls, Exponentials()
	w.effort.Spend(int64(30 + 10*len(bands) + s.N() + len(s.program)/4))
	for from := 0; from < s.N(); {
		if from == nextPoll {
			if w.effort.Stopped() {
				return
			}
			nextPoll += betweenPolls
		}
		if from == bands[0].end {
			bands = bands[1:]
		}
		to := min(nextPoll, bands[0].end)
		dice = kernel.SweepLanes(s.program[s.start[from]:], w.labels, noise, from, to, dice, float32(temperature*bands[0].factor/s.unit))
		from = to
	}
}

func (w *sparseWalker) Cull() {
	// Ties are broken at random, or the same few lanes would have all the descendants.
	energies, lanes := w.Energies(), w.effort.Rand.Perm(kernel.Lanes)
	byEnergy := func(a, b int) int { return cmp.Compare(energies[a], energies[b]) }
	best, worst := slices.MinFunc(lanes, byEnergy), slices.MaxFunc(lanes, byEnergy)
	for at, own := range w.labels {
		w.labels[at] ^= (own>>best ^ own>>worst) & 1 << worst
	}
	w.effort.Spend(int64(len(w.labels)))
}

func (w *sparseWalker) Quench() {
	for before := make([]uint16, len(w.labels)); !w.effort.Stopped(); {
		copy(before, w.labels)
		w.Sweep(0)
		if slices.Equal(before, w.labels) {
			return
		}
	}
}

func (w *sparseWalker) Labeling(replica int) core.Labeling {
	x := make(core.Labeling, len(w.labels))
	for u, at := range w.model.place {
		x[u] = uint8(w.labels[at] >> replica & 1)
	}
	w.effort.Spend(int64(len(x)))
	return x
}

// Energies files each term under the set of replicas that pay it, so a term
// costs two additions and not sixteen.
func (w *sparseWalker) Energies() []Energy {
	var twice [2][256]int64
	pay := func(replicas uint16, weight int64) {
		twice[0][uint8(replicas)] += weight
		twice[1][replicas>>8] += weight
	}
	for at, own := range w.labels {
		linear, arcs := w.model.terms(at)
		pay(own, 2*int64(linear))
		for ; len(arcs) >= 2; arcs = arcs[2:] {
			pay(own&w.labels[arcs[0]], int64(arcs[1]))
		}
	}
	energies := make([]Energy, kernel.Lanes)
	for replica := range energies {
		var total int64
		for set, weight := range &twice[replica/8] {
			total += weight * int64(set>>(replica%8)&1)
		}
		energies[replica] = Energy(float64(total) / 2 * w.model.unit)
	}
	w.effort.Spend(int64(3000 + len(w.model.program)))
	return energies
}
