package methodtest_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/anneal"
	"qpbf/core/auto"
	"qpbf/core/bp"
	"qpbf/core/essp"
	"qpbf/core/given"
	"qpbf/core/internal/testkit/methodtest"
	"qpbf/core/prove"
	"qpbf/core/qpbo"
	"qpbf/core/suppress"
	"qpbf/core/trws"
)

const coreFolder = "../../.."

type method struct {
	folder, options string
	solve           methodtest.Solver
	// searches is false for a method that does not look for a good labeling.
	searches bool
	// parts is that of [methodtest.Limits].
	parts int64
}

// with makes a solver of a method and the options for some settings.
func with[Options any](solve func(context.Context, *core.Problem, Options) error, options func(core.Settings) Options) methodtest.Solver {
	return func(ctx context.Context, p *core.Problem, s core.Settings) error { return solve(ctx, p, options(s)) }
}

// explainContradiction adds two rows on all the variables that cannot both hold, so that there is something to explain.
func explainContradiction(ctx context.Context, p *core.Problem, s core.Settings) error {
	all := make([]core.Term, p.Function.N())
	for u := range all {
		all[u] = core.Term{Variable: u, Weight: 1}
	}
	half := float64(len(all) / 2)
	p.Constraints, p.Infeasible = append(slices.Clip(p.Constraints), core.AtMost(half, all...), core.AtLeast(half+1, all...)), true
	return prove.Solve(ctx, p, prove.Options{Settings: s, Explain: true})
}

// completeList passes a labeling off as optimal, since no proof of that would end within the limit.
func completeList(distance int) methodtest.Solver {
	return func(ctx context.Context, p *core.Problem, s core.Settings) error {
		for value := range uint8(2) {
			if x := slices.Repeat(core.Labeling{value}, p.Function.N()); p.Energy(x) < math.Inf(1) {
				p.Labeling, p.LowerBound = x, new(p.Energy(x))
			}
		}
		p.Ranking = &core.Ranking{Wanted: 3, Distance: distance}
		return prove.Solve(ctx, p, prove.Options{Settings: s})
	}
}

var methods = []method{
	{"anneal", "", with(anneal.Solve, func(s core.Settings) anneal.Options { return anneal.Options{Settings: s} }), true, 8},
	{"auto", "", with(auto.Solve, func(s core.Settings) auto.Options { return auto.Options{Settings: s} }), true, 24},
	{"bp", "", with(bp.Solve, func(s core.Settings) bp.Options { return bp.Options{Settings: s} }), true, 24},
	{"essp", "", with(essp.Solve, func(s core.Settings) essp.Options { return essp.Options{Settings: s} }), true, 1},
	{"essp", "/paper", with(essp.Solve, func(s core.Settings) essp.Options { return essp.Options{Settings: s, Paper: true} }), true, 24},
	{"essp", "/solutions", with(essp.Solve, func(s core.Settings) essp.Options { return essp.Options{Settings: s, Solutions: 1e6} }), true, 3},
	{"essp", "/distance", with(essp.Solve, func(s core.Settings) essp.Options { return essp.Options{Settings: s, Solutions: 1e6, Distance: 2} }), true, 5},
	{"given", "", with(given.Solve, func(s core.Settings) given.Options { return given.Options{Settings: s} }), false, 24},
	{"prove", "", with(prove.Solve, func(s core.Settings) prove.Options { return prove.Options{Settings: s} }), true, 1},
	{"prove", "/explain", explainContradiction, false, 4},
	{"prove", "/solutions", completeList(1), false, 4},
	{"prove", "/distance", completeList(2), false, 4},
	{"qpbo", "", with(qpbo.Solve, func(s core.Settings) qpbo.Options { return qpbo.Options{Settings: s, Probe: true, Improve: true} }), true, 24},
	{"suppress", "", with(suppress.Solve, func(s core.Settings) suppress.Options { return suppress.Options{Settings: s} }), false, 24},
	{"trws", "", with(trws.Solve, func(s core.Settings) trws.Options { return trws.Options{Settings: s} }), true, 24},
}

func TestEveryMethodIsListed(t *testing.T) {
	for _, path := range methodtest.Sources(t, coreFolder) {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		folder := filepath.Base(filepath.Dir(path))
		if bytes.Contains(source, []byte("\nfunc Solve(ctx ")) && !slices.ContainsFunc(methods, func(m method) bool { return m.folder == folder }) {
			t.Errorf("the method in %s is not among those whose limits are tested", path)
		}
	}
}

func TestEveryMethodKeepsToItsLimits(t *testing.T) {
	if !methodtest.Counted(t, coreFolder) {
		return
	}
	for _, m := range methods {
		t.Run(m.folder+m.options, func(t *testing.T) { methodtest.Limits(t, m.solve, m.parts, 1) })
		if slices.Contains([]string{"essp", "prove"}, m.folder+m.options) {
			t.Run(m.folder+"/grids", func(t *testing.T) { methodtest.GridLimits(t, m.solve, 1) })
		}
		if m.folder+m.options == "essp" {
			t.Run("essp/cold", func(t *testing.T) { methodtest.Cold(t, m.solve, 1) })
		}
		if onLabels[m.folder+m.options] != "" {
			t.Run(m.folder+"/labels", func(t *testing.T) { methodtest.LabelLimits(t, m.solve, m.parts, 1) })
		}
	}
}

// onLabels are the methods that take pairwise tables as they are.
var onLabels = map[string]string{"auto": "init auto", "bp": "init bp", "essp": "essp", "prove": "prove", "trws": "init trws"}

func TestMethodsKeepTheirPromisesOnLabels(t *testing.T) {
	for _, m := range methods {
		if stage, takes := onLabels[m.folder+m.options]; takes {
			t.Run(m.folder, func(t *testing.T) { methodtest.Labels(t, stage, m.folder == "prove", m.solve) })
		}
	}
}

func TestEverySearchTriesTheTrivialLabelings(t *testing.T) {
	for _, m := range methods {
		if m.searches {
			t.Run(m.folder+m.options, func(t *testing.T) { methodtest.Trivial(t, m.solve) })
		}
	}
}
