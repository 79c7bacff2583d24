package main

import (
	"context"

	"qpbf/cmd/internal/stage"
	"qpbf/core"
	"qpbf/core/anneal"
	"qpbf/core/auto"
	"qpbf/core/bp"
	"qpbf/core/given"
	"qpbf/core/qpbo"
	"qpbf/core/trws"
)

type randMethod struct{ stage.Files }

func (m *randMethod) Run(ctx context.Context, f *flags) error {
	return f.solveOnce(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return given.Solve(ctx, p, given.Options{Settings: s})
	})
}

type bpMethod struct{ stage.Files }

func (m *bpMethod) Run(ctx context.Context, f *flags) error {
	return f.solve(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return bp.Solve(ctx, p, bp.Options{Settings: s, Iterations: int(f.Iterations)})
	})
}

type trwsMethod struct{ stage.Files }

func (m *trwsMethod) Run(ctx context.Context, f *flags) error {
	return f.solve(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return trws.Solve(ctx, p, trws.Options{Settings: s, Iterations: int(f.Iterations)})
	})
}

type qpboMethod struct {
	stage.Files
	Probe   bool `help:"Fix and merge more variables by probing (QPBO-P)."`
	Improve bool `help:"Improve the incoming labeling (QPBO-I)."`
}

func (m *qpboMethod) Run(ctx context.Context, f *flags) error {
	return f.solve(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return qpbo.Solve(ctx, p, qpbo.Options{Settings: s, Probe: m.Probe, Improve: m.Improve, Iterations: int(f.Iterations)})
	})
}

type annealMethod struct{ stage.Files }

func (m *annealMethod) Run(ctx context.Context, f *flags) error {
	return f.solve(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return anneal.Solve(ctx, p, anneal.Options{Settings: s, Iterations: int(f.Iterations)})
	})
}

type autoMethod struct{ stage.Files }

func (m *autoMethod) Run(ctx context.Context, f *flags) error {
	return f.solveOnce(ctx, m.Files, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return auto.Solve(ctx, p, auto.Options{Settings: s})
	})
}
