package search

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/disjoint"
	"qpbf/core/internal/heat"
)

// A contraction is a function of blocks of variables. Labelling a block 1 flips
// all of it away from a base labeling, so the base is 0 everywhere and has energy 0.
type contraction struct {
	function *core.Function
	base     core.Labeling
	// block has each variable's block, or held if it keeps its label.
	block []int32
}

const held = -1

// agreedBlocks joins the neighbours that are equal in all parents, or opposite in all.
// A faint pair joins nothing, since its ends may agree by chance.
func agreedBlocks(f *core.Function, parents []core.Labeling, effort *heat.Effort) (block []int32, count int) {
	const firm = 1.0 / 8
	signature := make([]uint32, f.N())
	for k, parent := range parents[1:] {
		for u, value := range parent {
			signature[u] |= uint32(value^parents[0][u]) << k
		}
	}
	sets, scale := disjoint.New(f.N()), heat.NewScale(f, effort.Stopped)
	for u := 0; u < f.N() && !effort.Stopped(); u++ {
		others, weights := f.Row(u)
		for k, v := range others {
			if signature[u] == signature[v] && scale.Reaches(u, v, weights[k], firm) {
				sets.Join(int32(u), v)
			}
		}
	}
	effort.Work += int64(5*f.M() + (10+len(parents))*f.N())
	return sets.Number()
}

// contract returns nil if it was stopped. It rounds, so its results are proposals.
func contract(f *core.Function, base core.Labeling, block []int32, count int, effort *heat.Effort) *contraction {
	toCut, toEnds := 1.0, 0.0
	if f.Form() == core.Product {
		toCut, toEnds = -0.5, 0.5
	}
	// Index 0 stands for the held variables, whose edges go to the indicator.
	b, linear := core.NewBuilder(count), make([]float64, count+1)
	pairs, touched := make([]float64, count+1), []int32(nil)
	members := byBlock(block, count)
	for k, u := range members {
		if effort.Stopped() {
			return nil
		}
		own, sign := block[u]+1, signOf(base[u])
		others, weights := f.Row(int(u))
		indicator := f.Linear()[u]
		for i, v := range others {
			end, otherSign, other := weights[i]*toEnds, signOf(base[v]), block[v]+1
			indicator += end
			linear[other] += end * otherSign
			if other != own {
				if pairs[other] == 0 {
					touched = append(touched, other)
				}
				pairs[other] += weights[i] * (toCut * sign * otherSign)
			}
		}
		linear[own] += indicator * sign
		if k+1 < len(members) && block[members[k+1]] == block[u] {
			continue
		}
		for _, other := range touched {
			if own == 0 || other == 0 {
				linear[own+other] += pairs[other]
			} else {
				b.AddCut(int(own-1), int(other-1), pairs[other])
			}
			pairs[other] = 0
		}
		touched = touched[:0]
	}
	for k, a := range linear[1:] {
		b.AddLinear(k, a)
	}
	g, err := b.Build()
	if err != nil {
		return nil // Only the limit on the weights' total can fail, and the move is optional.
	}
	effort.Work += int64(3*f.M() + 20*f.N() + 60*g.M())
	return &contraction{function: g, base: base, block: block}
}

func signOf(label uint8) float64 {
	return math.Float64frombits(math.Float64bits(1) | uint64(label)<<63)
}

// byBlock sorts the variables by their block.
func byBlock(block []int32, count int) []int32 {
	next, members := make([]int32, count+2), make([]int32, len(block))
	for _, k := range block {
		next[k+2]++
	}
	for k := range count + 1 {
		next[k+1] += next[k]
	}
	for u, k := range block {
		members[next[k+1]] = int32(u)
		next[k+1]++
	}
	return members
}

func (c *contraction) origin() core.Labeling { return make(core.Labeling, c.function.N()) }

func (c *contraction) expand(y core.Labeling) core.Labeling {
	x := make(core.Labeling, len(c.base))
	for u, k := range c.block {
		if x[u] = c.base[u]; k != held {
			x[u] ^= y[k]
		}
	}
	return x
}
