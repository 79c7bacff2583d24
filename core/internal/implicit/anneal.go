package implicit

import (
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/internal/stated"
)

const (
	// A band has at least so many cells.
	bandCells = 1 << 12
	// Swaps and temperatures are chosen by a sample of so many cells.
	sampledCells = 64
	// A move must gain so much of the usual weight to count in a descent, which ends after so many rounds in case rounding makes it circle.
	leastGain, mostDescents = 1e-5, 200
)

// An annealer steps single labels, and swaps: it raises one label and lowers that of a neighbour. Under a
// blur a step is dear and a swap is cheap. Bands of the plane that lie apart are annealed at once.
type annealer struct {
	*search
	swaps []swap
	// screened has the shifts of the swaps, with the strongest coupling that each may have.
	screened []kernel.Tap
	// lottery has the softer swaps more often.
	lottery    [64]uint8
	sample     []stated.Point
	band       int
	changeWork int64
	walkers    []walker
	// hot is the temperature at which a run starts, once that is measured.
	hot float64
	// The last run began at lastScore, and took roundWork for a round.
	lastScore score
	roundWork int64
}

// A window is the cells between two, which are whole blocks apart.
type window struct{ from, to int }

func newAnnealer(s *search) *annealer {
	a := &annealer{search: s, changeWork: s.ChangeWork(), band: s.End - s.First, walkers: make([]walker, s.Threads)}
	for k := range a.walkers {
		a.walkers[k].annealer = a
	}
	a.sample = append(a.sample, stated.Point{s.Size[0] / 2, s.Size[1] / 2, s.Size[2] / 2})
	for range sampledCells - 1 {
		a.sample = append(a.sample, s.Place(s.rng.IntN(s.N())))
	}
	// Two bands that are visited at once have one between them, into which both reach.
	if longest := a.chooseSwaps(); s.Squares == nil {
		a.band = max(bandCells, 2*(s.Footprint()+longest+kernel.ScreenBlock))
		a.band += -a.band & (kernel.ScreenBlock - 1)
	}
	return a
}

// applies is false where the grid's neighbours have nothing to do with each other.
func (a *annealer) applies() bool {
	return a.Squares != nil && !a.Squares.Dense() || a.Degree > 0 || a.Convolution != nil
}

// round visits every band, and returns the number of steps that were made.
func (a *annealer) round(within window, temperature float32) (moves int64) {
	bands := (within.to - within.from + a.band - 1) / a.band
	seed, outcomes := a.rng.Uint64(), make([]outcome, bands)
	for parity := range 2 {
		parallel.For(a.Threads, (bands+1-parity)/2, a.Stopped, func(thread, piece int) {
			w, band := &a.walkers[thread], 2*piece+parity
			w.outcome = outcome{}
			w.random.Seed(seed, uint64(band))
			from := within.from + band*a.band
			w.visit(window{from, min(within.to, from+a.band)}, temperature)
			outcomes[band] = w.outcome
		})
	}
	for _, o := range outcomes {
		a.lagrangian, moves = a.lagrangian+o.cost, moves+o.moves
		a.budget.Spend(o.work)
	}
	return moves
}

// descend leaves no step and no swap that pays.
func (a *annealer) descend(within window) {
	for k := 0; k < mostDescents && !a.budget.Stopped() && a.round(within, -leastGain) > 0; k++ {
	}
}

// polish is a descent of the whole plane in which a label may also jump to any other, once.
func (a *annealer) polish() {
	all := window{a.First, a.End}
	if a.descend(all); a.Labels > 2 && a.jump(all) {
		a.descend(all)
	}
}

// jump gives each variable its best label, and reports whether any changed.
func (a *annealer) jump(within window) (changed bool) {
	costs := make([]float32, a.Labels)
	for cell := range a.Variables(within.from, within.to) {
		var by, lowest float32 = 0, -leastGain
		a.Costs(cell, costs)
		for label, cost := range costs {
			if cost < lowest {
				by, lowest = float32(label)-a.X[cell], cost
			}
		}
		if by != 0 {
			a.change(cell, by)
			changed = true
		}
		if a.budget.Spend(20 + int64(a.Labels)*(4+int64(a.Degree)) + a.GradientWork()); a.budget.Poll() {
			break
		}
	}
	return changed
}
