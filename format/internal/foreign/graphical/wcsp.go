package graphical

import (
	"bytes"
	"math"

	"qpbf/core"
	"qpbf/core/tables"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// BeginsWCSP reports whether words may be a name and the four numbers that start a wcsp file.
func BeginsWCSP(words []string) bool { return len(words) >= 5 && scan.Numbers(words[1:]) }

// A wcsp is a file that is being read. Its tables wait until all have arrived,
// since a shared one may stand for a far larger encoding than its text suggests.
type wcsp struct {
	s         *scan.Scanner
	large     foreign.LargeWeights
	labels    []int
	top       []byte
	functions []costFunction
	// shared lists the functions whose entries later ones may use.
	shared []costFunction
}

type costFunction struct {
	line      int
	scope     []int
	otherwise float64
	entries   []tables.Entry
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
	w.labels = readDomains(s, n)
	model := newModel(s, w.labels)
	var pairs, highest float64
	for k := 0; k < count && s.OK(); k++ {
		f := w.readFunction(k)
		w.functions, highest = append(w.functions, f), highest+f.highest
		pairs += min(float64(len(f.entries)), mostPairs(w.labels, f.scope))
	}
	foreign.ExpectEnd(s, count, "cost functions")
	claimEntries(s, pairs)
	for k := 0; k < len(w.functions) && s.OK(); k++ {
		f := w.functions[k]
		if err := model.AddEntries(f.scope, f.otherwise, f.entries); err != nil {
			s.FailAt(f.line, "cost function %d: %w", k, err)
		}
	}
	p := encodeModel(s, model)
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
	f.line, f.scope = s.Line(), readScope(s, arity, len(w.labels))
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
			if label >= w.labels[u] {
				s.Fail("variable %d has no value %d: it has %d, numbered from 0", u, label, w.labels[u])
			}
			labels = append(labels, label)
		}
		costs = append(costs, w.cost(f, "the cost", s.Word("a tuple's cost")))
	}
	f.entries = make([]tables.Entry, len(costs))
	for k, cost := range costs {
		f.entries[k] = tables.Entry{Labels: labels[k*len(f.scope):][:len(f.scope)], Energy: cost}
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
	f.entries, f.highest = shared.entries, shared.highest
}
