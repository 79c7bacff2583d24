// Package semidefinite bounds a signed graph by its semidefinite relaxation, in
// which each spin is a unit vector, tightened by inequalities that all labelings meet.
//
// The vectors are short (Burer and Monteiro 2003) and in single precision, and the
// inequalities enter through an augmented Lagrangian. None of that need be
// accurate: it only suggests multipliers. A factorisation in double precision
// then proves what bound those multipliers give.
package semidefinite

import (
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
)

// A Relaxation is a [tree.Relaxation]. The zero value knows nothing yet of its model.
type Relaxation struct {
	vectors []kernel.Vector
	// The multipliers are in multiples of unit.
	unit           float64
	rowMultipliers []float32
	cliques        bracketList
	// lossPerGradient is how far below the estimate the last proof was, for the gradient that it had.
	lossPerGradient float64
}

// Bytes is about the memory that it holds.
func (r *Relaxation) Bytes() int {
	return 4*(kernel.Rank*len(r.vectors)+len(r.rowMultipliers)) + 32*cap(r.cliques.brackets) + 8*cap(r.cliques.links)
}

// contracted is a relaxation of the job's graph, which the caller may change.
func (r *Relaxation) contracted(job *tree.Job) *Relaxation {
	n, m := job.Graph.N, job.From
	next := &Relaxation{unit: r.unit, lossPerGradient: r.lossPerGradient, rowMultipliers: make([]float32, len(job.Rows)), vectors: newVectors(n), cliques: r.cliques.contracted(m, n)}
	copy(next.rowMultipliers, r.rowMultipliers)
	for u := range r.vectors {
		own := next.vectors[m[u].Variable():][:1]
		kernel.AddScaled(own, own, r.vectors[u:], spin(m[u].Opposite()))
	}
	// Noise lets the vectors leave a subspace that was best only for the parent.
	noise, dice := float32(0.01), job.Rand.Uint32()
	if r.vectors == nil {
		noise = 1
	}
	for u := range next.vectors {
		for k := range kernel.Rank {
			dice = dice*747796405 + 1
			next.vectors[u][k] += float32(noise * 0x1p-31 * float32(int32(dice)))
		}
	}
	return next
}

func spin(label uint8) float32 { return 1 - 2*float32(label) }

// Tighten raises the bound until it reaches the job's target, or until branching would pay better.
func (r *Relaxation) Tighten(job *tree.Job) tree.Outcome {
	s := newSolver(r.contracted(job), job)
	defer s.release()
	s.rounds()
	outcome := tree.Outcome{Bound: s.bound, Multipliers: s.duals, Next: s.Relaxation}
	if s.bound.Less(job.Target()) {
		outcome.Branch, outcome.Ties = s.branch(), s.fixings()
	}
	outcome.Guess = s.guess()
	s.cliques = s.cliques.binding()
	return outcome
}
