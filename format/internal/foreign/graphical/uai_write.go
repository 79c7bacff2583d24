package graphical

import (
	"errors"
	"iter"
	"math"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/internal/portable"
)

// largestExponent keeps exp(-energy) well inside a float64.
const largestExponent = 600

// A factor is a table of energies on up to two variables. +Inf forbids.
type factor struct {
	arity int
	scope [2]int
	e     [4]float64
}

// WriteLG writes the negated energies.
func WriteLG(out foreign.Output, p *core.Problem) error {
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsEvidence|foreign.HoldsForbidden)
	writeNetwork(out, p.Function.N(), factors(p, math.Inf(1)), func(e float64) float64 { return max(-e, logOfZero) })
	return nil
}

// WriteUAI writes exp(-energy). A weight too large for that is spread over
// several tables, as long as that leaves the file a sensible size.
func WriteUAI(out foreign.Output, p *core.Problem) error {
	const mostTablesPerTerm, leastFaithful = 32, 1e-6
	f := p.Function
	tables, largest := math.Abs(f.Constant())/largestExponent, 0.0
	for _, terms := range []iter.Seq[foreign.Term]{foreign.Linears(f), foreign.Pairs(f)} {
		for t := range terms {
			tables, largest = tables+math.Abs(t.W)/largestExponent, max(largest, math.Abs(t.W))
		}
	}
	if tables > mostTablesPerTerm*float64(1+f.N()+f.M()) {
		return errors.New("the weights are too large for probabilities: write lg instead")
	}
	if largest > 0 && largest < leastFaithful {
		out.Warnf("rounds each weight by about 1e-16, and the largest is only %v: write lg instead", largest)
	}
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsEvidence|foreign.HoldsForbidden)
	writeNetwork(out, f.N(), factors(p, largestExponent), func(e float64) float64 { return portable.Exp(-e) })
	return nil
}

// factors yields p as tables whose finite energies are at most largest in size.
// Evidence forbids the other value.
func factors(p *core.Problem, largest float64) iter.Seq[factor] {
	f := p.Function
	return func(yield func(factor) bool) {
		going := true
		emit := func(x factor) { going = going && yield(x) }
		spread := func(arity int, t foreign.Term, shape [4]float64) {
			pieces := max(math.Ceil(math.Abs(t.W)/largest), 1)
			for k := range shape {
				shape[k] *= t.W / pieces
			}
			for range int(pieces) {
				emit(factor{arity, [2]int{t.U, t.V}, shape})
			}
		}
		if f.Constant() != 0 {
			spread(min(f.N(), 1), foreign.Term{W: f.Constant()}, [4]float64{1, 1})
		}
		for t := range foreign.Variables(f) {
			spread(1, t, [4]float64{0, 1})
		}
		for t := range foreign.Pairs(f) {
			spread(2, t, foreign.PairTable(f.Form(), 1))
		}
		for _, a := range p.Evidence {
			a.Value ^= 1
			emit(forbidding(a, a))
		}
		for _, c := range p.Forbidden {
			emit(forbidding(c[0], c[1]))
		}
	}
}

func forbidding(a, b core.Assignment) factor {
	// Scopes may descend, but toulbar2 1.1 then misreads a second table on the same pair.
	if a.Variable > b.Variable {
		a, b = b, a
	}
	x := factor{arity: 1, scope: [2]int{a.Variable, b.Variable}}
	if a == b {
		x.e[a.Value] = math.Inf(1)
	} else if a.Variable != b.Variable {
		x.arity, x.e[2*a.Value+b.Value] = 2, math.Inf(1)
	}
	return x
}

func writeNetwork(out foreign.Output, n int, factors iter.Seq[factor], entry func(energy float64) float64) {
	const domainsPerLine = 1 << 20
	out.Word("MARKOV").End()
	out.Int(n).End()
	for u := range n {
		if out.Int(2); (u+1)%domainsPerLine == 0 {
			out.End()
		}
	}
	out.End()
	count := 0
	for range factors {
		count++
	}
	out.Int(count).End()
	for x := range factors {
		out.Int(x.arity)
		for _, u := range x.scope[:x.arity] {
			out.Int(u)
		}
		out.End()
	}
	for x := range factors {
		out.Text("\n").Int(1 << x.arity).End()
		for _, e := range x.e[:1<<x.arity] {
			out.Float(entry(e))
		}
		out.End()
	}
}
