// Package auto picks the method that starts a problem, from the three measures
// of [core.Hardness].
//
// It follows Table 1 of Feng, Jia and Liu's ESSP paper, which picks QPBO where
// Sr is about 0, a random start where Ug is about 0, and else BP. Measurements
// on the paper's family correct that in two places, and fill in the rest:
//
//   - QPBO labels almost nothing at any Sr above 0, until Ug reaches Sr·Cr·n,
//     the mean number of supermodular edges at a variable. From there it labels
//     most variables, at any Cr, and BP labels those that it leaves.
//   - BP breaks the symmetry itself, so it beats a random start at Ug = 0 too.
package auto

import (
	"context"
	"fmt"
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
	withQPBO, reason, err := choose(p, o.Time)
	if err != nil {
		return err
	}
	choice := "bp"
	if withQPBO {
		choice = "qpbo, then bp"
		if err := stage.add(func(s core.Settings) error { return qpbo.Solve(ctx, p, qpbo.Options{Settings: s}) }); err != nil {
			return err
		}
	}
	if withQPBO && stage.Stop != core.StopDone {
		choice = "qpbo"
	} else if err := stage.add(func(s core.Settings) error { return bp.Solve(ctx, p, bp.Options{Settings: s}) }); err != nil {
		return err
	}
	stage.Note = choice + ": " + reason
	p.Stages = append(p.Stages, stage.Stage)
	if o.Log != nil {
		o.Log(stage.Note)
	}
	return nil
}

func choose(p *core.Problem, limit time.Duration) (withQPBO bool, reason string, err error) {
	// Measuring cannot be stopped. This allows for it several times over.
	const timePerTerm = 20 * time.Nanosecond
	if limit > 0 && limit < time.Duration(p.Function.N()+p.Function.M())*timePerTerm {
		return false, "there is too little time to measure the problem", nil
	}
	free, err := reduce.Condition(p)
	if err != nil {
		return false, "", err
	}
	f := free.Function
	h := f.Hardness(nil)
	because := func(why string) string {
		return fmt.Sprintf("%s (Cr %.3g, Sr %.3g, Ug %.3g)", why, h.Connectivity, h.Supermodular, h.Unary)
	}
	if _, _, ok := forest.Minimum(f, func() bool { return false }); ok {
		return false, because("it is exact on a graph without cycles"), nil
	}
	if _, ok := flipping.Exact(f); ok {
		return true, because("one cut solves a function that is submodular, as it is or after flips"), nil
	}
	if h.Unary >= h.Supermodular*h.Connectivity*float64(f.N()) {
		return true, because("the unaries outweigh the supermodular edges, so variables can be fixed"), nil
	}
	return false, because("the unaries are too weak for QPBO to fix variables"), nil
}
