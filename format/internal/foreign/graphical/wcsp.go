package graphical

import (
	"bytes"
	"math"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// BeginsWCSP reports whether words may be a name and the four numbers that start a wcsp file.
func BeginsWCSP(words []string) bool { return len(words) >= 5 && scan.Numbers(words[1:]) }

// A wcsp is a file that is being read.
type wcsp struct {
	s      *scan.Scanner
	large  foreign.LargeWeights
	model  *stated.Model
	tables *stated.Tables
	top    []byte
	// shared lists the functions whose entries later ones may use.
	shared []costFunction
}

type costFunction struct {
	scope     []int
	otherwise float64
	// table is its number in the model.
	table int
	// highest is the largest cost that does not forbid.
	highest float64
}

// ReadWCSP reads toulbar2's cost function networks, as far as they are tables.
func ReadWCSP(s *scan.Scanner) *core.Problem {
	w := wcsp{s: s}
	if s.Header("a name and four numbers", BeginsWCSP) {
		s.Word("the name")
	}
	s.Flow = true
	n := s.Count("the number of variables")
	s.Claim(n, 0)
	s.Count("the largest domain's size")
	count := s.Count("the number of cost functions")
	w.top = bytes.Clone(s.Word("the upper bound"))
	top := foreign.ReadCost(s, "the upper bound", w.top, nil)
	w.model = readDomains(s, n)
	w.tables = stated.Terms[stated.Tables](w.model)
	var highest float64
	for k := 0; k < count && s.OK(); k++ {
		highest += w.readFunction(k).highest
	}
	foreign.ExpectEnd(s, count, "cost functions")
	p := &core.Problem{}
	s.Attach(w.model, p)
	if highest >= top {
		p.Source.Ceiling = &top
	}
	return p
}

// signedCount reads a count in which a minus sign is a mark.
func signedCount(s *scan.Scanner, what string) (count int, marked bool) {
	word, marked := bytes.CutPrefix(s.Word(what), []byte("-"))
	count = s.ParseCount(what, word)
	return count, marked && count > 0
}

func (w *wcsp) readFunction(number int) (f costFunction) {
	s := w.s
	arity, shares := signedCount(s, "a cost function's arity")
	line := s.Line()
	f.scope = readScope(s, arity, w.model.N())
	word := s.Word("the default cost")
	if cost, err := scan.Number(word); err == nil && cost == -1 {
		s.Fail("cost function %d is the global or arithmetic function %s, and only tables can be read", number, scan.Quote(s.Word("the cost function's keyword")))
	}
	f.otherwise = w.cost(&f, "the default cost", word)
	count, reuses := signedCount(s, "the number of tuples")
	if reuses {
		w.reuse(&f, count)
	} else {
		w.readEntries(&f, count)
	}
	if !s.OK() {
		return f
	}
	if err := w.tables.Use(w.model, f.table, f.scope); err != nil {
		s.FailAt(line, "cost function %d: %w", number, err)
	}
	if shares {
		w.shared = append(w.shared, f)
	}
	return f
}

func (w *wcsp) cost(f *costFunction, what string, word []byte) float64 {
	cost := foreign.ReadCost(w.s, what, word, w.top)
	if !math.IsInf(cost, 1) {
		w.large.Check(w.s, cost)
		f.highest = max(f.highest, cost)
	}
	return cost
}

func (w *wcsp) readEntries(f *costFunction, count int) {
	s := w.s
	var labels []int
	var costs []float64
	for len(costs) < count && s.OK() {
		for _, u := range f.scope {
			label := s.Count("a tuple's value")
			if label >= w.model.LabelCount(u) {
				s.Fail("variable %d has no value %d: it has %d, numbered from 0", u, label, w.model.LabelCount(u))
			}
			labels = append(labels, label)
		}
		costs = append(costs, w.cost(f, "the cost", s.Word("a tuple's cost")))
	}
	entries := make([]stated.Entry, len(costs))
	for k, cost := range costs {
		entries[k] = stated.Entry{Labels: labels[k*len(f.scope):][:len(f.scope)], Energy: cost}
	}
	var err error
	if f.table, err = w.tables.DefineSparse(len(f.scope), f.otherwise, entries); err != nil {
		s.Fail("%w", err)
	}
}

// reuse gives f the entries of a shared function, which are numbered from 1.
func (w *wcsp) reuse(f *costFunction, number int) {
	if number > len(w.shared) {
		w.s.Fail("there is no shared cost function %d: %d have been defined", number, len(w.shared))
		return
	}
	shared := w.shared[number-1]
	if len(shared.scope) != len(f.scope) || shared.otherwise != f.otherwise {
		w.s.Fail("the shared cost function %d has another arity or default cost", number)
	}
	f.table, f.highest = shared.table, shared.highest
}
