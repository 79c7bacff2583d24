// Package auto picks the method that starts a problem, from the three measures
// of [core.Hardness].
//
// It follows Table 1 of Feng, Jia and Liu's ESSP paper, which picks QPBO(P)
// where Sr is about 0, a random start where Ug is about 0, and else BP.
// Measurements on the paper's family correct that and fill in the rest, at any Cr:
//
//   - Probing proves the minimum while Sr is below about 2/n, where the
//     supermodular edges together weigh less than the edges of one variable.
//   - Above that, QPBO labels almost nothing until Ug reaches Sr·Cr·n, the mean
//     number of supermodular edges at a variable. BP labels what it leaves.
//   - BP breaks the symmetry itself, so it beats a random start at Ug = 0 too.
package auto

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"qpbf/core"
	"qpbf/core/bp"
	"qpbf/core/internal/flipping"
	"qpbf/core/internal/forest"
	"qpbf/core/internal/reduce"
	"qpbf/core/qpbo"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
}

// Solve measures the free part of p and runs the chosen methods on it, as the
// one stage "init auto", whose note has the choice and its reason.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if err := p.Validate(); err != nil {
		return err
	}
	stage := &joined{Stage: core.Stage{Name: "init auto"}, problem: p, settings: o.Settings, began: time.Now()}
	first, reason, err := choose(p, o.Time)
	if err != nil {
		return err
	}
	var ran []string
	for _, m := range slices.Compact([]method{first, beliefs}) {
		if err := stage.add(func(s core.Settings) error { return m.solve(ctx, p, s) }); err != nil {
			return err
		}
		if ran = append(ran, string(m)); stage.Stop != core.StopDone && stage.Stop != core.StopConverged {
			break
		}
	}
	stage.Note = strings.Join(ran, ", then ") + ": " + reason
	p.Stages = append(p.Stages, stage.Stage)
	if o.Log != nil {
		o.Log(stage.Note)
	}
	return nil
}

type method string

const (
	beliefs method = "bp"
	roof    method = "qpbo"
	probing method = "qpbo --probe"
)

func (m method) solve(ctx context.Context, p *core.Problem, s core.Settings) error {
	if m == beliefs {
		return bp.Solve(ctx, p, bp.Options{Settings: s})
	}
	if s.Time > 0 {
		// Probing keeps its default effort within the limit, and leaves the rest to BP.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.Time)
		defer cancel()
		s.Time = 0
	}
	return qpbo.Solve(ctx, p, qpbo.Options{Settings: s, Probe: m == probing})
}

func choose(p *core.Problem, limit time.Duration) (first method, reason string, err error) {
	// Measuring cannot be stopped. This allows for it several times over.
	const timePerTerm = 20 * time.Nanosecond
	if limit > 0 && limit < time.Duration(p.Function.N()+p.Function.M())*timePerTerm {
		return beliefs, "there is too little time to measure the problem", nil
	}
	free, err := reduce.Condition(p)
	if err != nil {
		return "", "", err
	}
	f := free.Function
	h := f.Hardness(nil)
	because := func(why string) string {
		return fmt.Sprintf("%s (Cr %.3g, Sr %.3g, Ug %.3g)", why, h.Connectivity, h.Supermodular, h.Unary)
	}
	if _, _, ok := forest.Minimum(f, running); ok {
		return beliefs, because("it is exact on a graph without cycles"), nil
	}
	if flipping.Exact(f, running) != nil {
		return roof, because("one cut solves a function that is submodular, as it is or after flips"), nil
	}
	if h.Supermodular*float64(f.N()) < 2 {
		return probing, because("so few edges are supermodular that probing may prove the minimum"), nil
	}
	if h.Unary >= h.Supermodular*h.Connectivity*float64(f.N()) {
		return roof, because("the unaries outweigh the supermodular edges, so variables can be fixed"), nil
	}
	return beliefs, because("the unaries are too weak for QPBO to fix variables"), nil
}

func running() bool { return false }
