package reduce

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// An Exact is what is left of a problem as a graph whose weights were not
// rounded. Node 0 is the reference, and stands for the label 0.
type Exact struct {
	Graph *signed.Graph
	// Map leads back to a labeling of the problem whose energy is no more than the graph's value says.
	*model.Map
	// The problem's energy is constant plus the graph's value times 2^exponent, to within truncation.
	constant   exact.Sum
	exponent   int
	truncation float64
}

// Exact has a node for each free variable, in order. It returns [budget.ErrSpent] if it was stopped.
func (r *Reduction) Exact(stopped func() bool) (*Exact, error) {
	b := signed.NewBuilder(r.N()+1, r.N()+r.Graph.M())
	// The linear terms get their places first, so that edges that come in order need no sorting.
	for u := range int32(r.N()) {
		b.Add(0, model.LiteralOf(u+1, 0), exact.Wide{})
	}
	sink := newFixedPoint(r.totalSize(), func(u, v int32, w exact.Wide) {
		if v == model.None {
			b.Edges[u].Weight = b.Edges[u].Weight.Add(w)
		} else {
			b.Add(model.LiteralOf(u+1, 0), model.LiteralOf(v+1, 0), w)
		}
	})
	constant := r.emit(sink, stopped)
	if stopped() {
		return nil, budget.ErrSpent
	}
	b.Edges = slices.DeleteFunc(b.Edges, func(e signed.Edge) bool { return e.Weight.IsZero() })
	return &Exact{
		Graph: b.Build(), Map: r.Then(withReference(r.N())),
		constant: *constant, exponent: sink.exponent, truncation: sink.truncation(),
	}, nil
}

// Eliminated is [Reduction.Exact] after the eliminations of [Reduction.Split], which optional pays for.
func (r *Reduction) Eliminated(optional *budget.Budget, stopped func() bool) (*Exact, error) {
	e := r.eliminate(r.Unsplit().Parts[0].components(stopped), optional)
	if e == nil {
		return r.Exact(stopped)
	}
	var variables []int32
	x := &Exact{constant: e.removed(), exponent: e.exponent, truncation: e.truncation()}
	// The indicator is listed as -1, so every node's literal is one place up.
	literals := make([]model.Literal, len(e.nodes)+1)
	for u := range e.nodes {
		if !e.nodes[u].removed {
			variables = append(variables, int32(u))
			literals[u+1] = model.LiteralOf(int32(len(variables)), 0)
		}
	}
	b := signed.NewBuilder(len(variables)+1, len(variables)+r.Graph.M())
	for k, u := range variables {
		if k%pollEvery == 0 && stopped() {
			return nil, budget.ErrSpent
		}
		e.buffer = e.links(u, e.buffer)
		for _, l := range e.buffer {
			if l.to < u {
				b.Add(literals[l.to+1], literals[u+1], l.weight)
			}
		}
	}
	x.Graph, x.Map = b.Build(), r.Then(model.Keeping(r.N(), variables, e.steps.restore)).Then(withReference(len(variables)))
	return x, nil
}

// withReference puts node 0 before n variables. Where it is labelled 1, the mirror image counts.
func withReference(n int) *model.Map {
	nodes := make([]int32, n+1)
	for k := range nodes {
		nodes[k] = int32(k) - 1
	}
	return model.Keeping(n, nodes, func(x, y core.Labeling) {
		for u := range x {
			x[u] ^= y[0]
		}
	})
}

// Lossless reports whether every bit of every weight is in the graph.
func (e *Exact) Lossless() bool { return e.truncation == 0 }

// Units is about a difference of energies in the graph's units, and never beyond what those can hold.
func (e *Exact) Units(difference float64) exact.Wide {
	return exact.Floor(min(0x1p122, math.Ldexp(difference, -e.exponent)))
}

// Bound turns a lower bound on the graph's values into one on the problem's energies.
func (e *Exact) Bound(bound exact.Wide) float64 {
	sum := e.constant
	for _, piece := range bound.Pieces(e.exponent) {
		sum.Add(piece)
	}
	sum.Add(-e.truncation)
	return sum.Nearest()
}
