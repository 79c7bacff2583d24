package prove

import (
	"context"

	"qpbf/core"
	"qpbf/core/internal/solve"
	"qpbf/internal/stated"
)

// route hands p to the prover for its kind of model, which adds one stage.
func route(ctx context.Context, p *core.Problem, o Options) error {
	if stated.Weakest(p) == stated.Assumed {
		return solveAssumed(ctx, p, o)
	}
	if source := stated.PairwiseOf(p); source != nil {
		return solveLabels(ctx, p, source, o)
	}
	if stated.Implicit(p) {
		return solveImplicit(ctx, p, o)
	}
	if program := solve.ProgramOf(p); program != nil {
		return solveProgram(ctx, p, program, o)
	}
	return solveListed(ctx, p, o)
}
