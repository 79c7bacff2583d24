package prove

import (
	"context"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/core/internal/solve"
	"qpbf/internal/stated"
)

// Without a time limit, a program that the bits may bound better gets so many times the effort of a search.
const effortBeforeBits = 4

// solveProgram bounds by branch and cut, and goes on with the bits where products or rounding leave a gap. That is one stage.
func solveProgram(ctx context.Context, p *core.Problem, program *stated.Program, o Options) error {
	series, share := run.NewSeries(p, o.Settings), 1.0
	defer series.Join()
	options := solve.ProgramOptions{Proving: true, Memory: o.Memory, Gap: o.Gap / 100, Report: func(r *run.Run, nodes int64) {
		r.Note = progressOf(r, nodes).summary()
		o.report(r, nodes)
	}}
	lowers := p.Function != nil || stated.Of(p).Fits()
	if lowers && program.Quadratic() {
		share, options.Effort = 2*shareOfTime, effortBeforeBits
	}
	searched, err := solve.Program(ctx, p, program, "prove", series.Left(share), options)
	if err != nil || searched && (!lowers || series.Ended() || share == 1 && p.Stages[len(p.Stages)-1].Stop == core.StopTime) {
		return err
	}
	o.Settings = series.Left(1)
	return solveListed(ctx, p, o)
}
