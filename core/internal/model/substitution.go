package model

import "qpbf/core"

// A Substitution has a literal in some new variables for each of the old ones.
type Substitution []Literal

// Identity leaves n variables as they are.
func Identity(n int) Substitution {
	s := make(Substitution, n)
	for u := range s {
		s[u] = LiteralOf(int32(u), 0)
	}
	return s
}

// SubstitutionOf follows the evidence, fixings and merges of a valid problem, and
// any further values. A free variable stays itself.
func SubstitutionOf(p *core.Problem, further ...core.Assignment) Substitution {
	s := Identity(p.Function.N())
	for _, fixings := range [][]core.Assignment{p.Evidence, p.Fixed, further} {
		for _, a := range fixings {
			s[a.Variable] = Constant(a.Value)
		}
	}
	for _, m := range p.Merged {
		s[m.Variable] = s[m.Into].Flipped(Bit(m.Opposite))
	}
	return s
}

// Renumber renames the variables that stay themselves from 0, in their order, and lists them.
func (s Substitution) Renumber() (free []int32) {
	names, free := make(Substitution, len(s)), make([]int32, 0, len(s))
	for u, l := range s {
		if int(l.Variable()) == u {
			names[u], free = LiteralOf(int32(len(free)), 0), append(free, int32(u))
		}
	}
	for u, l := range s {
		s[u] = names.Of(l)
	}
	return free
}

// Of restates a literal.
func (s Substitution) Of(l Literal) Literal {
	if l.Fixed() {
		return l
	}
	return s[l.Variable()].Flipped(l.Opposite())
}

// Then is s followed by next.
func (s Substitution) Then(next Substitution) Substitution {
	both := make(Substitution, len(s))
	for u, l := range s {
		both[u] = next.Of(l)
	}
	return both
}

// Expand labels the old variables from the new.
func (s Substitution) Expand(y core.Labeling) core.Labeling {
	x := make(core.Labeling, len(s))
	for u, l := range s {
		x[u] = l.At(y)
	}
	return x
}
