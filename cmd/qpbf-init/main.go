// Command qpbf-init gives each problem a labeling.
package main

import (
	"context"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/stage"
)

var command = cli.Command{
	Name:    "qpbf-init",
	Summary: "Give each problem a labeling, by the method that the command names.",
	Detail: `No method replaces a labeling with a worse one, so they can follow each other in any order.

Examples:

	qpbf-gen | qpbf-init bp | qpbf-essp | qpbf-eval
	qpbf-init qpbo --probe model.uai | qpbf-eval
	qpbf-init file theirs.sol model.uai | qpbf-essp | qpbf-eval`,
}

type flags struct {
	Rand   randMethod   `cmd:"" help:"A random labeling."`
	BP     bpMethod     `cmd:"" help:"Damped min-sum belief propagation. It keeps its best round."`
	TRWS   trwsMethod   `cmd:"" help:"Tree-reweighted message passing (TRW-S), which also gives a lower bound."`
	QPBO   qpboMethod   `cmd:"" help:"Roof duality (QPBO), which fixes variables and gives a lower bound."`
	Anneal annealMethod `cmd:"" help:"Simulated annealing."`
	File   fileMethod   `cmd:"" help:"A labeling from another tool."`
	Auto   autoMethod   `cmd:"" help:"The method that suits the problem's Cr, Sr and Ug. The report says which, and why."`

	Iterations cli.Positive `placeholder:"N" help:"How many rounds bp, trws, anneal or qpbo --improve may take."`
	stage.Search
	stage.Output
	stage.Input
}

func main() { cli.Main(command, &flags{}) }

func (f *flags) solve(ctx context.Context, files stage.Files, method stage.Method) error {
	source, err := f.Open(files)
	if err != nil {
		return err
	}
	return source.Solve(ctx, f.Output, f.Settings(), method)
}

// solveOnce is solve for a method that has no rounds.
func (f *flags) solveOnce(ctx context.Context, files stage.Files, method stage.Method) error {
	if f.Iterations != 0 {
		return cli.Usagef("--iterations is for bp, trws, anneal and qpbo --improve")
	}
	return f.solve(ctx, files, method)
}
