package implicit

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
	"qpbf/core/internal/search/annealing"
)

const (
	// A visit makes so many sweeps of a band while that is in the cache, or so many in a descent.
	sweepsPerVisit, sweepsOfDescent = 24, 3
	// It leaves out the blocks without a move of less than thawed times the temperature, unless more than allThawed of them have one.
	thawed, allThawed = 8, 0.25
	// So many blocks share one swap and one stretch of the noise.
	blocksAtOnce = 32
	// So much work lies between two looks at the clock.
	pollWork = 1 << 17
)

var ones = slices.Repeat([]float32{1}, blocksAtOnce*kernel.ScreenBlock)

// A walker is one thread's room, and what its visit did.
type walker struct {
	*annealer
	outcome
	random                rand.PCG
	blocks, thawed, cells []int32
	masks                 [blocksAtOnce]uint16
	_                     [64]byte // Two threads must not write to one cache line.
}

type outcome struct {
	cost                  float64
	moves, work, nextPoll int64
}

// try makes the step of a cell, or else one of the swaps, if that costs less than the threshold.
func (w *walker) try(cell int, threshold float32, first, end int) {
	state := w.State
	gradient := state.Gradient(cell)
	up, down := state.Up[cell]+gradient, state.Down[cell]-gradient
	if by, cost := grid.Lesser(up, down); cost < threshold {
		w.count(state.Change(cell, by))
		return
	}
	for k := first; k < end; k++ {
		s := &w.swaps[k]
		other := cell + s.shift
		if state.Squares != nil && min(up+state.Down[other], down+state.Up[other]) > math.MaxFloat32 {
			continue // That spares a gradient.
		}
		gradient := state.Gradient(other)
		by, cost := grid.Lesser(up+(state.Down[other]-gradient), down+(state.Up[other]+gradient))
		if cost-s.strongest < threshold && cost-w.saving(cell, s, by) < threshold {
			w.count(state.Swap(cell, other, by, s.difference, s.place))
			return
		}
	}
}

func (w *walker) count(cost float32) {
	w.cost, w.moves, w.work = w.cost+float64(cost), w.moves+1, w.work+w.changeWork
}

// screen marks the cells of some blocks that have a step, or one of the swaps from first to end, of less than temperature times their noise.
func (w *walker) screen(blocks []int32, gradients, noise []float32, temperature float32, first, end int) []uint16 {
	kernel.Screen(w.masks[:], blocks, gradients, w.Up, w.Down, noise, w.screened[first:end], temperature)
	w.work += int64(len(blocks) * (3 + 3*(end-first)))
	return w.masks[:len(blocks)]
}

// draw picks the noise for some cells and one of the swaps. A descent has no noise, and tries all swaps.
func (w *walker) draw(temperature float32) (noise []float32, first, end int) {
	if temperature <= 0 {
		return ones, 0, len(w.swaps)
	}
	all, dice := annealing.Exponentials(), w.random.Uint64()
	first = int(w.lottery[dice>>32%uint64(len(w.lottery))])
	return all[uint32(dice)%uint32(len(all)-len(ones)):], first, min(first+1, len(w.swaps))
}

// thaw lists the blocks of a window that have a move of less than some cost, and with a matrix also the cells.
func (w *walker) thaw(within window, cost float32, gradients []float32) {
	w.blocks, w.thawed, w.cells = w.blocks[:0], w.thawed[:0], w.cells[:0]
	for block := within.from; block < within.to; block += kernel.ScreenBlock {
		w.blocks = append(w.blocks, int32(block))
	}
	for some := range slices.Chunk(w.blocks, blocksAtOnce) {
		for k, mask := range w.screen(some, gradients, ones, cost, 0, len(w.swaps)) {
			if mask != 0 {
				w.thawed = append(w.thawed, some[k])
			}
			for ; mask != 0 && w.Squares != nil; mask &= mask - 1 {
				w.cells = append(w.cells, some[k]+int32(bits.TrailingZeros16(mask)))
			}
		}
	}
}

// visit makes some sweeps of a window. A temperature that is not above 0 is the threshold of a descent.
func (w *walker) visit(within window, temperature float32) {
	w.thaw(within, max(temperature, thawed*temperature), w.Gradients(&w.gradients))
	sweeps := sweepsPerVisit
	if temperature <= 0 {
		sweeps = sweepsOfDescent
	}
	if w.Squares != nil {
		w.work += w.Squares.Work()
	}
	// Where much has thawed, the moves soon spread to the rest.
	if temperature > 0 && float64(len(w.thawed)) > allThawed*float64(len(w.blocks)) {
		w.thawed = append(w.thawed[:0], w.blocks...)
	}
	for range sweeps {
		// The gradients of a matrix are not kept up to date, so they cannot be screened in each sweep.
		list, sweep := w.thawed, w.sweepBlocks
		if w.Squares != nil {
			list, sweep = w.cells, w.sweepCells
		}
		for some := range slices.Chunk(list, blocksAtOnce) {
			if sweep(some, temperature); w.interrupted() {
				return
			}
		}
	}
}

// interrupted looks only after some work, and keeps to a true answer.
func (w *walker) interrupted() bool { return w.work >= w.nextPoll && w.poll() }

func (w *walker) poll() bool {
	if w.Stopped() {
		return true
	}
	w.nextPoll = w.work + pollWork
	return false
}

func (w *walker) sweepBlocks(blocks []int32, temperature float32) {
	noise, first, end := w.draw(temperature)
	// Which masks are 0 cannot be foreseen, so the others are gathered without a branch.
	var marked [blocksAtOnce + 1]int
	masks, count := w.screen(blocks, w.Field, noise, temperature, first, end), 0
	for k, mask := range masks {
		marked[count], count = k, count+int((uint32(mask)+math.MaxUint16)>>16)
	}
	for _, k := range marked[:count] {
		for mask := masks[k]; mask != 0 && !w.interrupted(); mask &= mask - 1 {
			lane := bits.TrailingZeros16(mask)
			w.try(int(blocks[k])+lane, temperature*noise[k*kernel.ScreenBlock+lane], first, end)
			w.work += 35
		}
	}
}

func (w *walker) sweepCells(cells []int32, temperature float32) {
	noise, first, end := w.draw(temperature)
	for k, cell := range cells {
		w.try(int(cell), temperature*noise[k], first, end)
	}
	w.work += int64(len(cells)) * (15 + int64(2+end-first)*w.GradientWork()/2)
}
