package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"qpbf/core"
	"qpbf/core/simplify"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/result"
)

// withPenalties is what a format without constraints gets in place of p.
func withPenalties(out foreign.Output, p *core.Problem, maxPairs int) (*core.Problem, error) {
	q, rounding, err := simplify.Unconstrained(p, maxPairs)
	if err != nil {
		return nil, fmt.Errorf("%w; lp, mps and qplib hold constraints as they are", err)
	}
	slack := "need no slack"
	if count := q.Function.N() - p.Function.N(); count > 0 {
		slack = fmt.Sprintf("add %d slack variables after the problem's %d", count, p.Function.N())
	}
	out.Warnf("cannot hold constraints: they became penalties, which keep the optimum and %s", slack)
	if rounding > 0 {
		out.Warnf("cannot hold the penalties exactly: an energy may have moved by up to %.2g", rounding)
	}
	if count := len(p.Source.Hidden); count > len(q.Source.Hidden) {
		out.Warnf("cannot hold terms of a higher degree: hidden variables, %d in all, stand for them", count)
	}
	// No such format holds these. They are here so that its writer warns of their loss.
	q.Labeling, q.LowerBound, q.Fixed, q.Merged = p.Labeling, p.LowerBound, p.Fixed, p.Merged
	return q, nil
}

// readAnswer reads a labeling of p, or of the file that p was written as, with any slack.
func readAnswer(r io.Reader, name string, p *core.Problem) (core.Labeling, error) {
	warn := warningsOf(r, name)
	if len(p.Constraints) == 0 && p.Source.Names == nil {
		return readResult(r, name, p, result.ReadLabeling, warn)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "input"), err)
	}
	x, ownErr := readResult(bytes.NewReader(text), name, p, result.ReadLabeling, warn)
	if ownErr == nil {
		return x, nil
	}
	slack, err := simplify.Slack(p)
	if err != nil {
		return nil, ownErr // It cannot have been written with penalties.
	}
	// Most formats without constraints lose the names too.
	n, namings := p.Function.N(), [][]string{nil}
	if p.Source.Names != nil {
		namings = append(namings, slices.Concat(p.Source.Names, slack))
	}
	for _, names := range namings {
		if x, err = readWritten(bytes.NewReader(text), name, n+len(slack), names); err == nil {
			return x[:n:n], nil
		}
	}
	if len(slack) == 0 || err.Error() == ownErr.Error() {
		return nil, ownErr
	}
	return nil, fmt.Errorf("%w; and with the %d slack variables that penalties add: %w", ownErr, len(slack), err)
}

// readWritten reads a labeling of a written file's n variables. names may be nil.
func readWritten(r io.Reader, name string, n int, names []string) (core.Labeling, error) {
	f, err := core.NewBuilder(n).Build()
	if err != nil {
		return nil, err
	}
	return readResult(r, name, &core.Problem{Function: f, Source: core.Source{Names: names}}, result.ReadComplete, nil)
}

// ReadCut reads a cut of the graph that the maxcut format makes of a problem with
// linear terms or penalties: a side for each variable, for each slack variable, and
// last for the added node, whose side is the label 0. It takes the layouts that
// [ReadLabeling] does.
func ReadCut(r io.Reader, name string, p *core.Problem) (core.Labeling, error) {
	if err := cmp.Or(p.Lower(), p.Validate()); err != nil {
		return nil, err
	}
	n := p.Function.N()
	added := n
	if len(p.Constraints) > 0 {
		slack, err := simplify.Slack(p)
		if err != nil {
			return nil, err
		}
		added += len(slack)
	}
	sides, err := readWritten(r, name, added+1, nil)
	if err != nil {
		return nil, err
	}
	x := make(core.Labeling, n)
	for u := range x {
		x[u] = sides[u] ^ sides[added]
	}
	return x, nil
}
