// Command qpbf-essp refines each problem's labeling by the extended
// submodular-supermodular procedure.
package main

import (
	"context"

	"qpbf/cmd/internal/cli"
	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/essp"
)

var command = cli.Command{
	Name:    "qpbf-essp",
	Summary: "Refine each problem's labeling, or find one from none.",
	Detail: `The energy never rises. With --time the search goes on until the time is up, the target is met or the minimum is proven. Ctrl-C hands on the best so far.

Examples:

	qpbf-gen | qpbf-init bp | qpbf-essp | qpbf-eval
	qpbf-essp --from maxcut G22 --time 2s | qpbf-eval --json`,
}

type flags struct {
	stage.Files
	Paper bool `help:"Run Algorithm 1 of the ESSP paper as published, and nothing else."`
	stage.Search
	stage.Output
	stage.Input
}

func main() { cli.Main(command, &flags{}) }

func (f *flags) Run(ctx context.Context) error {
	source, err := f.Open(f.Files)
	if err != nil {
		return err
	}
	return source.Solve(ctx, f.Output, f.Settings(), func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return essp.Solve(ctx, p, essp.Options{Settings: s, Paper: f.Paper})
	})
}
