package implicit

import (
	"cmp"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
	"qpbf/internal/stated"
)

// A swap goes no further than this along any axis.
const longestSwap = 3

// A variable swaps with its most strongly coupled neighbours: so many on one side, for each number of axes.
var swapsOf = [...]int{1: 2, 2: 6, 3: 9}

// A swap raises the label of a cell and lowers that of the one a step away, or the other way round.
type swap struct {
	step stated.Point
	// place is that in a stencil.
	shift, place int
	// difference may be nil.
	difference *grid.Difference
	// strongest is the most that it was seen to save.
	strongest float32
	// stiffness is about half of what the squares make it cost there and back.
	stiffness float32
	// offsets has those of the model that join the same cells.
	offsets []int
}

// chooseSwaps goes by the couplings at some cells, and returns the longest shift.
func (a *annealer) chooseSwaps() (longest int) {
	radius := stated.Point{1, 1, 1}
	if a.Convolution != nil {
		for axis, reach := range a.Convolution.Radius() {
			radius[axis] = min(max(1, reach), longestSwap)
		}
	}
	type rated struct {
		swap
		mean float32
	}
	var all []rated
	for _, step := range a.stepsWithin(radius) {
		own := rated{swap: swap{step: step, shift: a.Shift(step)}}
		if a.Convolution != nil {
			own.place = a.Convolution.InStencil(step)
		}
		for k, o := range a.Offsets {
			if o.Shift == own.shift || o.Shift == -own.shift {
				own.offsets = append(own.offsets, k)
			}
		}
		if own.mean = a.sampleCoupling(&own.swap); own.mean > 0 {
			all = append(all, own)
		}
	}
	slices.SortStableFunc(all, func(a, b rated) int { return cmp.Compare(b.mean, a.mean) })
	all = all[:min(len(all), swapsOf[a.Axes])]
	slices.SortFunc(all, func(a, b rated) int { return a.shift - b.shift })
	for _, own := range all {
		own.difference = a.Convolution.Difference(own.step)
		a.swaps, a.screened, longest = append(a.swaps, own.swap), append(a.screened, kernel.Tap{Offset: int32(own.shift), Weight: own.strongest}), own.shift
	}
	a.fillLottery()
	return longest
}

// fillLottery goes by the fourth power of what a swap costs there and back.
func (a *annealer) fillLottery() {
	var total float64
	chances := make([]float64, len(a.swaps))
	for k, s := range a.swaps {
		square := float64(s.stiffness) * float64(s.stiffness)
		chances[k] = 1 / square / square
		total += chances[k]
	}
	sum, ticket := 0.0, 0
	for k, chance := range chances {
		for sum += chance / total; ticket < len(a.lottery) && float64(ticket) < sum*float64(len(a.lottery)); ticket++ {
			a.lottery[ticket] = uint8(k)
		}
	}
}

// sampleCoupling sets what a swap's couplings say of it, and returns their mean.
func (a *annealer) sampleCoupling(s *swap) (mean float32) {
	var count float32
	for _, at := range a.sample {
		if a.Inside(stated.Point{at[0] + s.step[0], at[1] + s.step[1], at[2] + s.step[2]}) {
			cell := a.First + a.Shift(at)
			coupling := a.coupling(cell, s) - a.interaction(cell, s, grid.Step{From: 0, To: 1}, grid.Step{From: 1, To: 0})
			mean, s.strongest, count = mean+coupling, max(s.strongest, coupling), count+1
			s.stiffness += a.Diagonal[cell] + a.Diagonal[cell+s.shift] - coupling
		}
	}
	s.stiffness = max(s.stiffness/max(1, count), leastGain)
	return mean / max(1, count)
}

// coupling is the weight that the squares give the product of a swap's two cells.
func (a *annealer) coupling(cell int, s *swap) (weight float32) {
	if c := a.Convolution; c != nil {
		weight = c.Coupling(cell, s.place)
	}
	if a.Squares != nil {
		weight += a.MatrixCoupling(cell, cell+s.shift)
	}
	return weight
}

// saving is how much less a swap costs than its two steps, of which the first is by.
func (a *annealer) saving(cell int, s *swap, by float32) float32 {
	if s.offsets == nil {
		return a.coupling(cell, s)
	}
	own, other := a.X[cell], a.X[cell+s.shift]
	return a.coupling(cell, s) - a.interaction(cell, s, grid.Step{From: int(own), To: int(own + by)}, grid.Step{From: int(other), To: int(other - by)})
}

func (a *annealer) interaction(cell int, s *swap, own, other grid.Step) (sum float32) {
	for _, k := range s.offsets {
		if o := &a.Offsets[k]; o.Shift == s.shift {
			sum += a.Interaction(a.SharedArc(0, o.Weights[cell]), own, other)
		} else {
			sum += a.Interaction(a.SharedArc(0, o.Weights[cell+s.shift]), other, own)
		}
	}
	return sum
}
