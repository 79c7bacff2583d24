package kernel

import "math"

// PlaneBlock divides the length of what [Descend], [Ascend] and [Lowest] take. [Accumulate] is slow on what is left over.
const PlaneBlock = Rank

// A Tap is a weight on the number that is so many places further on.
type Tap = struct {
	Offset int32
	Weight float32
}

// Correlate sets out[i] to Σ Weight·in[i+Offset]. No offset is negative, and out may have any length.
func Correlate(out, in []float32, taps []Tap) {
	clear(out)
	Accumulate(out, 1, in, taps)
}

// Accumulate is [Correlate] on top of keep·out[i].
func Accumulate(out []float32, keep float32, in []float32, taps []Tap) {
	for _, t := range taps {
		_ = in[t.Offset:][: len(out) : len(in)-int(t.Offset)]
	}
	whole := len(out) - len(out)%PlaneBlock
	if whole == 0 {
		accumulateGeneric(out, keep, in, taps)
		return
	}
	if accumulateActive(out[:whole], keep, in, taps); whole < len(out) {
		accumulateGeneric(out[whole:], keep, in[whole:], taps)
	}
}

func accumulateGeneric(out []float32, keep float32, in []float32, taps []Tap) {
	for i := range out {
		out[i] *= keep
	}
	for _, t := range taps {
		for i, x := range in[t.Offset:][:len(out)] {
			out[i] += float32(t.Weight * x)
		}
	}
}

// Descend is a projected gradient step. It sets x to grow·x - step·gradient, held within ±limit, and ahead to twice the new x less the old.
func Descend(x, ahead, gradient, step []float32, grow, limit float32) {
	last := lastOfBlocks(x)
	_, _, _, _ = x[last], ahead[last], gradient[last], step[last]
	descendActive(x, ahead, gradient, step, grow, limit)
}

// lastOfBlocks is the last place that a kernel would touch, which is out of range unless x is whole blocks.
func lastOfBlocks(x []float32) int { return (len(x)+PlaneBlock-1)/PlaneBlock*PlaneBlock - 1 }

func descendGeneric(x, ahead, gradient, step []float32, grow, limit float32) {
	for i, old := range x {
		next := within(float32(grow*old)-float32(step[i]*gradient[i]), limit)
		x[i], ahead[i] = next, next+next-old
	}
}

// within gives the limit where both are zeros, and for NaN, as the vector code does.
func within(x, limit float32) float32 {
	if !(x < limit) {
		x = limit
	}
	if !(x > -limit) {
		x = -limit
	}
	return x
}

// Ascend adds limit·slope to y, and holds that within ±limit.
func Ascend(y, slope, limit []float32) {
	last := lastOfBlocks(y)
	_, _, _ = y[last], slope[last], limit[last]
	ascendActive(y, slope, limit)
}

func ascendGeneric(y, slope, limit []float32) {
	for i := range y {
		y[i] = within(y[i]+float32(limit[i]*slope[i]), limit[i])
	}
}

// StencilBlock divides the width of a stencil.
const StencilBlock = 8

// AddStencil adds factor times each row of the stencil to the field, from that row's start on. The starts ascend
// from at least 0. Where two rows overlap, one of them has zeros.
func AddStencil(field, stencil []float32, starts []int32, width int, factor float32) {
	_, _ = field[int(starts[len(starts)-1])+width-1], stencil[width*len(starts)-1]
	addStencilActive(field, stencil, starts, width, factor)
}

func addStencilGeneric(field, stencil []float32, starts []int32, width int, factor float32) {
	for k, start := range starts {
		row := field[start:][:width]
		for i, w := range stencil[k*width:][:width] {
			row[i] += float32(factor * w)
		}
	}
}

// ScreenBlock is the number of variables that one mask of [Screen] stands for.
const ScreenBlock = 16

// Screen marks the variables that have a move of less cost than temperature·noise. Raising variable i costs up[i] + field[i],
// and lowering it down[i] - field[i]. It may do either alone, or while a variable at a swap's offset does the opposite, which
// costs that swap's weight less than both. There is a mask for each block, which is given by its first variable.
// The blocks ascend, and each has its own part of the noise. No offset is negative, and the last is the greatest.
func Screen(masks []uint16, blocks []int32, field, up, down, noise []float32, swaps []Tap, temperature float32) {
	if len(blocks) == 0 {
		return
	}
	last := int(blocks[len(blocks)-1]) + ScreenBlock - 1
	if len(swaps) > 0 {
		last += int(swaps[len(swaps)-1].Offset)
	}
	_, _, _, _, _ = masks[len(blocks)-1], field[last], up[last], down[last], noise[ScreenBlock*len(blocks)-1]
	screenActive(masks, blocks, field, up, down, noise, swaps, temperature)
}

func screenGeneric(masks []uint16, blocks []int32, field, up, down, noise []float32, swaps []Tap, temperature float32) {
	for k, first := range blocks {
		masks[k] = 0
		for lane := range int32(ScreenBlock) {
			var raised, lowered float32
			i := first + lane
			for _, s := range swaps {
				j := i + s.Offset
				raised, lowered = min(raised, up[j]+field[j]-s.Weight), min(lowered, down[j]-field[j]-s.Weight)
			}
			if min(up[i]+field[i]+lowered, down[i]-field[i]+raised) < temperature*noise[k*ScreenBlock+int(lane)] {
				masks[k] |= 1 << lane
			}
		}
	}
}

// Lowest is the least of a[i] + scale·b[i], none of which is NaN. A zero has no sign.
func Lowest(a, b []float32, scale float32) float32 {
	_, _ = a[lastOfBlocks(a)], b[lastOfBlocks(a)]
	return lowestActive(a, b, scale) + 0
}

func lowestGeneric(a, b []float32, scale float32) float32 {
	least := float32(math.Inf(1))
	for i, x := range a {
		if sum := x + float32(scale*b[i]); sum < least {
			least = sum
		}
	}
	return least
}
