// Package ssp is the bound-and-cut step of Feng, Jia and Liu's extended
// submodular-supermodular procedure, and the loop of their Algorithm 1.
//
// Under some flips, the positive edges of a function are its submodular part
// and the negative ones its supermodular part. An order of the variables gives a
// modular function that is above the supermodular part everywhere, and equal to
// it on each prefix of the order. One cut minimises the sum, so the result is at
// least as good as every prefix. A step costs a pass over the pairs and a flow.
package ssp

import (
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model/view"
)

// A Procedure holds the decomposition of one function, and the last flow.
type Procedure struct {
	// Cuts counts the flows computed, and Skipped those that an unchanged approximation saved.
	Cuts, Skipped int

	scaled     *maxflow.Scaled
	flips      core.Labeling
	submodular maxflow.Graph
	modular    []int64
	stopped    func() bool
}

// Decompose prepares steps on g under flips. It returns nil if it was stopped.
func Decompose(g *view.Graph, flips core.Labeling, stopped func() bool) *Procedure {
	p := &Procedure{scaled: maxflow.Scale(g, stopped), flips: flips, stopped: stopped}
	if p.scaled == nil {
		return nil
	}
	p.scaled.Submodular(&p.submodular, flips, stopped)
	if stopped() {
		return nil
	}
	return p
}

// Descend is the loop of Algorithm 1. It ends when patience permutations in a
// row bring no strict gain, since equal labelings alone could cycle among ties.
// It calls improved with each better labeling, and goes on while that returns true.
func (p *Procedure) Descend(x core.Labeling, patience int, rng *rand.Rand, improved func(core.Labeling) bool) {
	f := p.scaled.Graph
	energy := f.Energy(x)
	for failures := 0; failures < patience; failures++ {
		next := p.Step(p.randomPermutation(x, rng), uint8(rng.IntN(2)))
		if next == nil {
			return
		}
		if slices.Equal(next, x) {
			continue
		}
		switch nextEnergy := f.Energy(next); {
		case nextEnergy < energy:
			x, energy, failures = next, nextEnergy, -1
			goOn := improved(x)
			if !goOn {
				return
			}
		case nextEnergy == energy:
			x = next
		}
	}
}

// randomPermutation shuffles the variables, with those labelled 1 after flips
// first, so that x is a prefix.
func (p *Procedure) randomPermutation(x core.Labeling, rng *rand.Rand) []int32 {
	var byLabel [2][]int32
	for _, u := range rng.Perm(len(x)) {
		label := x[u] ^ p.flips[u]
		byLabel[label] = append(byLabel[label], int32(u))
	}
	return append(byLabel[1], byLabel[0]...)
}

// Step minimises the bound that the order gives. Variables that can take either
// label get tie, after flips. It returns nil if it was stopped.
func (p *Procedure) Step(order []int32, tie uint8) core.Labeling {
	modular := p.modApproximation(order)
	if modular == nil {
		return nil
	}
	if p.Cuts > 0 && slices.Equal(modular, p.modular) {
		p.Skipped++
	} else {
		p.minimumCut(modular)
	}
	if p.modular == nil {
		return nil
	}
	x := slices.Clone(p.flips)
	for u := range x {
		switch p.submodular.Side(u) {
		case maxflow.Sink:
			x[u] ^= 1
		case maxflow.Free:
			x[u] ^= tie
		}
	}
	return x
}

// modApproximation replaces each negative edge c·[u ≠ v], with u before v, by
// c·(u - v). It returns each flipped variable's coefficient, indicator edge included.
func (p *Procedure) modApproximation(order []int32) []int64 {
	rank, modular := make([]int32, len(order)), make([]int64, len(order))
	for k, u := range order {
		rank[u] = int32(k)
	}
	for u := range p.scaled.Graph.Variables(p.stopped) {
		others, weights := p.scaled.Graph.Row(u)
		own := negateIf(p.scaled.Linear[u], p.flips[u])
		for k, v := range others {
			c := min(0, negateIf(p.scaled.Capacity(weights[k]), p.flips[u]^p.flips[v]))
			c = negateIf(c, uint8(uint32(rank[v]-rank[u])>>31))
			own += c
			modular[v] -= c
		}
		modular[u] += own
	}
	if p.stopped() {
		return nil
	}
	return modular
}

func negateIf(value int64, bit uint8) int64 { return value ^ -int64(bit) + int64(bit) }

// minimumCut starts from the last flow, so it only routes what has changed.
// If it is stopped, it leaves p.modular nil.
func (p *Procedure) minimumCut(modular []int64) {
	for u, cost := range modular {
		p.submodular.SetTerminal(u, cost)
	}
	p.modular = nil
	finished := p.submodular.Solve(p.stopped)
	if finished {
		p.modular = modular
		p.Cuts++
	}
}

// Work estimates the nanoseconds spent so far. It is the same on every machine.
func (p *Procedure) Work() int64 {
	f := p.scaled.Graph
	return int64(f.M()+10*f.N())*int64(10+4*(p.Cuts+p.Skipped)) + 4*p.submodular.Work()
}
