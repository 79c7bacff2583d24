package model

import (
	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
)

// A Sink takes the terms of a function. Each weight is exact.
type Sink interface {
	AddLinear(u int, w float64)
	AddProduct(u, v int, w float64)
	AddCut(u, v int, w float64)
}

// An Emitter expands terms over literals into terms over variables.
type Emitter struct {
	Out Sink
	// Constant collects what depends on no variable.
	Constant exact.Sum
}

// Function emits f under a substitution. Each pair keeps its form, since converting would round.
func (e *Emitter) Function(f *core.Function, s Substitution, stopped func() bool) {
	e.Constant.Add(f.Constant())
	for u := range view.Of(f).Variables(stopped) {
		e.linear(s[u], f.Linear()[u])
		others, weights := f.Row(u)
		for k, v := range others {
			if f.Form() == core.Cut {
				e.cut(s[u], s[v], weights[k])
			} else {
				e.Product(s[u], s[v], weights[k])
			}
		}
	}
}

// signed moves the constant part of w·(1-y) out, and returns the weight of y.
func (e *Emitter) signed(opposite uint8, w float64) float64 {
	if opposite == 0 {
		return w
	}
	e.Constant.Add(w)
	return -w
}

func (e *Emitter) linear(l Literal, w float64) {
	w = e.signed(l.Opposite(), w)
	if !l.Fixed() && w != 0 {
		e.Out.AddLinear(int(l.Variable()), w)
	}
}

func (e *Emitter) cut(a, b Literal, w float64) {
	switch {
	case a.Fixed():
		e.linear(b.Flipped(a.Opposite()), w)
	case b.Fixed():
		e.linear(a.Flipped(b.Opposite()), w)
	default:
		e.Out.AddCut(int(a.Variable()), int(b.Variable()), e.signed(a.Opposite()^b.Opposite(), w))
	}
}

// Product emits w where both literals are 1.
func (e *Emitter) Product(a, b Literal, w float64) {
	if a.Opposite() == 1 {
		e.linear(b, w)
		w = -w
	}
	if a.Fixed() {
		return
	}
	if b.Opposite() == 1 {
		e.Out.AddLinear(int(a.Variable()), w)
		w = -w
	}
	if !b.Fixed() {
		e.Out.AddProduct(int(a.Variable()), int(b.Variable()), w)
	}
}
