// Package reduce is the paper's graph simplification: it turns a problem into
// an unconstrained function of the variables that are still free.
package reduce

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/exact"
)

// A Reduction is what is left of a problem to solve.
type Reduction struct {
	// Function is over the free variables. Forbidden combinations are in it as
	// penalties so large that each of its minima is feasible.
	Function *core.Function
	// Slack bounds the rounding in Function, apart from its constant. A claim
	// about its minima carries over to the problem if Slack is 0, or if it holds
	// with a margin of more than twice Slack.
	Slack float64

	problem *core.Problem
	// literals has each of the problem's variables in terms of the free ones.
	literals []literal
	// variables has the problem's variable for each free one.
	variables []int32
	// constantError is the exact constant less Function's, rounded down.
	constantError float64
	// feasible is a labeling that breaks no forbidden combination, if there are any.
	feasible core.Labeling
	follows  implications
}

// A literal is a free variable or its opposite. The variable none is always 0,
// so a fixed variable is a literal too.
type literal struct {
	variable int32
	opposite uint8
}

const none = -1

// Condition substitutes the problem's evidence, fixings and merges, in time
// linear in its size. With none of them, Function is the problem's own. It
// fails if the evidence and forbidden combinations leave no labeling.
func Condition(p *core.Problem) (*Reduction, error) {
	r, err := substitute(p)
	if err != nil {
		return nil, err
	}
	return r, r.build()
}

// build sets Function, unless nothing was substituted and it is set already.
func (r *Reduction) build() (err error) {
	if r.Function != nil {
		return nil
	}
	b := core.NewBuilder(len(r.variables))
	constant := r.emit(b, func() bool { return false })
	b.AddConstant(constant.Nearest())
	if r.Function, err = b.Build(); err != nil {
		return err
	}
	constant.Add(-r.Function.Constant())
	r.Slack, r.constantError = b.Rounding(), constant.Below()
	return nil
}

// substitute numbers the free variables. It sets Function only if nothing changes.
func substitute(p *core.Problem) (*Reduction, error) {
	r := &Reduction{problem: p, literals: make([]literal, p.Function.N())}
	implied, err := r.satisfy()
	if err != nil {
		return nil, err
	}
	for _, m := range p.Merged {
		r.literals[m.Variable].variable = none
	}
	for _, fixings := range [][]core.Assignment{p.Evidence, p.Fixed, implied} {
		for _, a := range fixings {
			r.literals[a.Variable] = literal{none, a.Value}
		}
	}
	r.variables = make([]int32, 0, len(r.literals))
	for u, l := range r.literals {
		if l.variable != none {
			r.literals[u].variable = int32(len(r.variables))
			r.variables = append(r.variables, int32(u))
		}
	}
	for _, m := range p.Merged {
		r.literals[m.Variable] = r.literals[m.Into].flipped(bit(m.Opposite))
	}
	if len(r.variables) == len(r.literals) && len(p.Forbidden) == 0 {
		r.Function = p.Function
	}
	return r, nil
}

func (l literal) flipped(flip uint8) literal { return literal{l.variable, l.opposite ^ flip} }

func (l literal) at(y core.Labeling) uint8 {
	if l.variable == none {
		return l.opposite
	}
	return l.opposite ^ y[l.variable]
}

func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// A sink takes the terms of the conditioned function. Each weight is exact.
type sink interface {
	AddLinear(u int, w float64)
	AddProduct(u, v int, w float64)
	AddCut(u, v int, w float64)
}

// emit sends the conditioned function's terms to out and returns its constant.
func (r *Reduction) emit(out sink, stopped func() bool) *exact.Sum {
	f, e := r.problem.Function, emitter{out: out}
	e.constant.Add(f.Constant())
	for u, a := range f.Linear() {
		if u%pollEvery == 0 && stopped() {
			break
		}
		l := r.literals[u]
		e.linear(l, a)
		others, weights := f.Row(u)
		for k, v := range others {
			if f.Form() == core.Cut {
				e.cut(l, r.literals[v], weights[k])
			} else {
				e.product(l, r.literals[v], weights[k])
			}
		}
	}
	penalty := r.penalty()
	for _, c := range r.problem.Forbidden {
		e.product(r.holds(c[0]), r.holds(c[1]), penalty)
	}
	return &e.constant
}

// holds is the literal that is 1 when a does.
func (r *Reduction) holds(a core.Assignment) literal {
	return r.literals[a.Variable].flipped(1 - a.Value)
}

// penalty is a power of two above the difference between any two energies, or
// 0 if nothing is forbidden.
func (r *Reduction) penalty() float64 {
	if len(r.problem.Forbidden) == 0 {
		return 0
	}
	_, exponent := math.Frexp(totalSize(r.problem.Function) * (1 + 1e-6))
	return math.Ldexp(1, exponent)
}

// totalSize adds up the sizes of all terms but the constant.
func totalSize(f *core.Function) float64 {
	_, total, _ := f.PairSizes()
	for _, a := range f.Linear() {
		total += math.Abs(a)
	}
	return total
}

// An emitter expands terms over literals into terms over variables.
type emitter struct {
	out      sink
	constant exact.Sum
}

// signed moves the constant part of w·(1-y) out, and returns the weight of y.
func (e *emitter) signed(opposite uint8, w float64) float64 {
	if opposite == 0 {
		return w
	}
	e.constant.Add(w)
	return -w
}

func (e *emitter) linear(l literal, w float64) {
	if w = e.signed(l.opposite, w); l.variable != none && w != 0 {
		e.out.AddLinear(int(l.variable), w)
	}
}

func (e *emitter) cut(a, b literal, w float64) {
	switch {
	case a.variable == none:
		e.linear(b.flipped(a.opposite), w)
	case b.variable == none:
		e.linear(a.flipped(b.opposite), w)
	default:
		e.out.AddCut(int(a.variable), int(b.variable), e.signed(a.opposite^b.opposite, w))
	}
}

func (e *emitter) product(a, b literal, w float64) {
	if a.opposite == 1 {
		e.linear(b, w)
		w = -w
	}
	if a.variable == none {
		return
	}
	if b.opposite == 1 {
		e.out.AddLinear(int(a.variable), w)
		w = -w
	}
	if b.variable != none {
		e.out.AddProduct(int(a.variable), int(b.variable), w)
	}
}
