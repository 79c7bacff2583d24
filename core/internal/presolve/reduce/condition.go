// Package reduce is the paper's graph simplification: it turns a problem into
// an unconstrained function of the variables that are still free.
//
// A reduction is a value. To try an assumption, reduce a copy of the problem
// that has it as evidence; to undo it, drop the result.
package reduce

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model/view"
)

// A Reduction is what is left of a problem to solve. It never changes the
// problem, and does not see later changes to it.
type Reduction struct {
	// Graph is over the free variables, and nil until [Reduction.Build]. Forbidden
	// combinations are in it as penalties so large that each of its minima is feasible.
	Graph *view.Graph
	// Slack bounds the rounding in Graph, apart from its constant. A claim
	// about its minima carries over to the problem if Slack is 0, or if it holds
	// with a margin of more than twice Slack.
	Slack float64

	// problem is a copy of the question, and of the fixings that were substituted.
	problem *core.Problem
	// literals has each of the problem's variables in terms of the free ones.
	literals []literal
	// variables has the problem's variable for each free one.
	variables []int32
	// constantError is the exact constant less Graph's, rounded down.
	constantError float64
	// feasible is a labeling that breaks no forbidden combination, if there are any.
	feasible core.Labeling
	follows  implications
	// penalties has one entry for each forbidden combination, once Graph is built.
	penalties []float64
}

// A literal is a free variable or its opposite. The variable none is always 0,
// so a fixed variable is a literal too.
type literal struct {
	variable int32
	opposite uint8
}

const none = -1

// Condition is [Substitute] and then [Reduction.Build].
func Condition(p *core.Problem, b *budget.Budget) (*Reduction, error) {
	r, err := Substitute(p)
	if err != nil {
		return nil, err
	}
	return r, r.Build(b)
}

// Whole is the reduction of a function without restrictions, which leaves it as it is.
func Whole(g *view.Graph) *Reduction {
	r, _ := Substitute(&core.Problem{Function: g.Function}) // Only forbidden combinations can fail.
	r.Graph = g
	return r
}

// Build sets Graph, in time linear in the problem's size, or returns [budget.ErrSpent].
func (r *Reduction) Build(b *budget.Budget) error {
	if r.Graph != nil {
		return nil
	}
	// Sorting and checking the terms cannot be stopped, and takes up to twice as long as collecting them.
	collecting := b.Share(1.0 / 3)
	builder := core.NewBuilder(len(r.variables))
	r.penalties = r.sizePenalties(collecting.Stopped)
	constant := r.emit(builder, collecting.Stopped)
	if collecting.Stopped() {
		return budget.ErrSpent
	}
	builder.AddConstant(constant.Nearest())
	f, err := builder.Build()
	if err != nil {
		return err
	}
	constant.Add(-f.Constant())
	r.Graph, r.Slack, r.constantError = view.Of(f), builder.Rounding(), constant.Below()
	return nil
}

// Substitute numbers the variables that the problem's evidence, fixings and
// merges leave free, without a look at its pairs. With none of them, Graph is
// set already. It fails if the evidence and forbidden combinations leave no labeling.
func Substitute(p *core.Problem) (*Reduction, error) {
	p = &core.Problem{Function: p.Function, Evidence: p.Evidence, Forbidden: p.Forbidden, Fixed: p.Fixed, Merged: p.Merged}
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
		r.Graph = view.Of(p.Function)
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

// emit sends the conditioned function's terms to out and returns its constant. Each
// pair keeps its form, since converting would round.
func (r *Reduction) emit(out sink, stopped func() bool) *exact.Sum {
	f, e := r.problem.Function, emitter{out: out}
	e.constant.Add(f.Constant())
	for u := range view.Of(f).Variables(stopped) {
		l := r.literals[u]
		e.linear(l, f.Linear()[u])
		others, weights := f.Row(u)
		for k, v := range others {
			if f.Form() == core.Cut {
				e.cut(l, r.literals[v], weights[k])
			} else {
				e.product(l, r.literals[v], weights[k])
			}
		}
	}
	for k, c := range r.problem.Forbidden {
		if k%pollEvery == 0 && stopped() {
			break
		}
		e.product(r.holds(c[0]), r.holds(c[1]), r.penalties[k])
	}
	return &e.constant
}

// holds is the literal that is 1 when a does.
func (r *Reduction) holds(a core.Assignment) literal {
	return r.literals[a.Variable].flipped(1 - a.Value)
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
	w = e.signed(l.opposite, w)
	if l.variable != none && w != 0 {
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
