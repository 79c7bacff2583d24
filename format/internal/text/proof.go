package text

import (
	"encoding/hex"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/internal/stated"
)

const digestSize = 16

func hasProof(p *core.Problem, arrays []stated.Array) bool {
	return p.LowerBound != nil || p.Infeasible || len(p.Fixed) > 0 || len(p.Merged) > 0 || slices.ContainsFunc(arrays, stated.Array.IsAboutBits)
}

// digest identifies the function, the evidence, the forbidden combinations, the
// constraints, a model's arrays and what is proven of them. It hashes values, so
// respelling a number or renaming a constraint keeps it.
func digest(p *core.Problem, arrays []stated.Array) string {
	d := stated.NewDigest()
	d.AddFunction(p.Function)
	d.AddRows(p.Constraints)
	d.AddArrays(arrays, func(a stated.Array) bool { return !a.IsAnswer() })
	out := emit.New(d)
	writeConditions(out, p)
	_ = out.Flush() // A digest never fails.
	sum := d.Sum()
	return hex.EncodeToString(sum[:digestSize])
}

// dropProof removes every claim that an edit may have made false.
func dropProof(p *core.Problem) {
	p.LowerBound, p.Fixed, p.Merged, p.Infeasible = nil, nil, nil, false
	for k := range p.Stages {
		if stop := p.Stages[k].Stop; stop == core.StopOptimal || stop == core.StopInfeasible {
			p.Stages[k].Stop = core.StopDone
		}
	}
}

func proofLines(p *core.Problem) string {
	if p.Infeasible {
		return "infeasible, bound, fixed and merged"
	}
	return "bound, fixed and merged"
}
