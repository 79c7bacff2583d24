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

// Rounds.
const (
	// A round has so many updates of the multipliers, each after so many steps.
	updates, stepsPerUpdate = 3, 6
	// Rounds end when the gain over the last span of them, kept up for patience more, would miss the target.
	nodeSpan, nodePatience, nodeRounds = 2, 4, 30
	// The root's patience also grows by one for every patiencePairs pairs of nodes.
	rootSpan, rootPatience, rootRounds, patiencePairs = 6, 24, 300, 400
	// They end too when the estimate has been above the target for stuckRounds, without a proof.
	stuckRounds = 8
	// A descent without new cliques begins with firstSteps, and grows by half up to one of these.
	firstSteps, mostStepsWithCliques, mostPlainSteps = 8, 200, 2048
	stepsPerRowUpdate                                = 32
	// It ends when the proof loses one of so many parts of the gap, or negligibleLoss units for each node.
	lossParts, plainLossParts, negligibleLoss = 16, 64, 1e-4
	// restartNoise is added to the vectors that a node inherits.
	restartNoise = 0.01
)

// The augmented Lagrangian, and L-BFGS on it.
const (
	// cliquePenalty is shared among a clique's members. A higher penalty needs fewer updates, but more steps.
	cliquePenalty = 0.15
	// A row's penalty is one over its squared radius plus rowPenaltyFloor.
	rowPenaltyFloor, mostRowMultiplier = 0.01, 1000
	historyLength                      = 3
	// A line search makes mostTrials to meet Wolfe's curvature condition.
	mostTrials, curvatureCondition = 6, 0.8
	// fewestForThreads counts couplings, and largestKept the nodes of a workspace that is used again.
	fewestForThreads, largestKept = 1 << 18, 2000
)

// Separation.
const (
	// Longer cliques would need longer vectors.
	longestClique  = 5
	leastViolation = 0.08
	// The root's first rounds look for triangles only.
	triangleRounds = 5
	// A round makes so many tries, and adds so many cliques, for each node.
	triangleTries, extensionTries, mostAdded = 10, 5, 3
	// largestForCliques keeps the table of inner products, and the dense factorisation, small.
	largestForCliques = 2500
)

// Proofs.
const (
	// polishSteps shrink the gradient, and so what a proof loses.
	polishSteps = 12
	// Each try for a bound allows lossGrowth times the loss of the last.
	proofTries, pruningTries, lossGrowth = 4, 3, 2.5
	// Between two proofs, the root does the work of proofPeriod proofs and stepsBetweenProofs steps.
	proofPeriod, stepsBetweenProofs = 32, 200
	// Fixing is tried for nodes within leastCosine of the pivot, until it has failed mostFailures times.
	mostFailures, leastCosine = 2, 0.9
	// A dense factorisation of alwaysFits rows takes about half a gigabyte.
	alwaysFits = 12_000
	// Between these counts of nodes, sparse columns go first. Each has at most widestBag entries, and one of bagParts of all.
	fewestForSparse, mostNodes, widestBag, bagParts = 1000, 200_000, 150, 32
)

// A Relaxation is a [tree.Relaxation]. The zero value knows nothing yet of its model.
type Relaxation struct {
	vectors []kernel.Vector
	// The multipliers are in multiples of unit.
	unit           float64
	rowMultipliers []float32
	cliques        constraintList
	// lossPerGradient is how far below the estimate the last proof was, for the gradient that it had.
	lossPerGradient float64
}

// Bytes is about the memory that it holds.
func (r *Relaxation) Bytes() int {
	return 4*(kernel.Rank*len(r.vectors)+len(r.rowMultipliers)) + 32*cap(r.cliques.constraints) + 8*cap(r.cliques.links)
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
	noise, state := float32(restartNoise), job.Rand.Uint32()
	if r.vectors == nil {
		noise = 1
	}
	for u := range next.vectors {
		for k := range kernel.Rank {
			state = state*747796405 + 1
			next.vectors[u][k] += float32(noise * 0x1p-31 * float32(int32(state)))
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
