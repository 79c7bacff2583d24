package graphical

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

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
	model  *stated.Model
	tables *stated.Tables
	top    scan.Long
	// shared lists the functions whose entries later ones may use.
	shared []costFunction
	// redefined has the tables that are a shared one under another default cost, and copied counts their labels.
	redefined map[redefinition][]int
	copied    int
	warned    bool
}

type redefinition struct {
	shared    int
	otherwise string
}

// A tuple is the cost of one labeling.
type tuple struct {
	labels []int
	cost   scan.Long
}

// largestFullArity is the arity up to which toulbar2 shares a table as a whole, with its default cost.
// Above it, only the listed tuples are shared.
const largestFullArity = 3

type costFunction struct {
	scope     []int
	otherwise scan.Long
	// tables are their numbers in the model: one for each piece of the longest cost.
	tables []int
	// highest is the largest cost that does not forbid.
	highest float64
	// entries are kept only above largestFullArity.
	entries []tuple
}

// ReadWCSP reads toulbar2's cost function networks, as far as they are tables.
func ReadWCSP(s *scan.Scanner) *core.Problem {
	w := wcsp{s: s, redefined: map[redefinition][]int{}}
	skipName(s)
	s.Flow = true
	n := s.Count("the number of variables")
	s.Claim(n, 0)
	s.Count("the largest domain's size")
	count := s.Count("the number of cost functions")
	w.top = foreign.ReadCost(s, "the upper bound", s.Word("the upper bound"), nil)
	w.model = readDomains(s, n)
	w.tables = stated.Terms[stated.Tables](w.model)
	var highest float64
	for k := 0; k < count && s.OK(); k++ {
		highest += w.readFunction(k).highest
	}
	foreign.ExpectEnd(s, count, "cost functions")
	p := &core.Problem{}
	p.Source.Ceiling = w.ceiling(highest)
	s.Attach(w.model, p)
	return p
}

// ceiling is nil if the costs, which add up to about highest, cannot reach the upper bound.
func (w *wcsp) ceiling(highest float64) *float64 {
	const roundingOfSum = 1 + 1e-6
	switch top := w.top.Nearest(); {
	case top < foreign.LargestExact && w.top.Rest == nil && highest >= top:
		return &top
	case top < foreign.LargestExact && w.top.Rest == nil || highest*roundingOfSum < top:
		return nil
	}
	pieces := slices.Collect(w.top.Pieces)
	w.model.SetCeiling(pieces)
	return new(stated.CeilingAbove(pieces))
}

// skipName moves past the header's first word. A line of domains looks like a header whose name is
// a number, so the true header must not have been passed over as a title or as a comment.
func skipName(s *scan.Scanner) {
	commented := 0
	s.Comment = func(line []byte) bool {
		if words := strings.Fields(string(line)); len(words) == 5 && BeginsWCSP(words) {
			commented = s.Line()
		}
		return false
	}
	endsLikeHeader := func(words []string) bool { return len(words) > 5 && scan.Numbers(words[len(words)-4:]) }
	if s.HeaderBeforeData("a name and four numbers", BeginsWCSP, endsLikeHeader) && scan.IsNumber(string(s.Word("the name"))) && commented > 0 {
		s.FailAt(commented, "this line may be a comment or the header: remove it, or start the problem's name with a word")
	}
	s.Comment = nil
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
	for _, table := range f.tables {
		if err := w.tables.Use(w.model, table, f.scope); err != nil {
			s.FailAt(line, "cost function %d: %w", number, err)
		}
	}
	if shares {
		w.shared = append(w.shared, f)
	}
	return f
}

func (w *wcsp) cost(f *costFunction, what string, word []byte) scan.Long {
	cost := foreign.ReadCost(w.s, what, word, &w.top)
	if !math.IsInf(cost.Head, 1) {
		f.highest = max(f.highest, cost.Nearest())
	}
	return cost
}

func (w *wcsp) readEntries(f *costFunction, count int) {
	s := w.s
	const mostExpected = 1 << 10
	labels, costs := make([]int, 0, min(count, mostExpected)*min(len(f.scope), largestFullArity)), make([]scan.Long, 0, min(count, mostExpected))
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
	entries := make([]tuple, len(costs))
	for k, cost := range costs {
		entries[k] = tuple{labels[k*len(f.scope):][:len(f.scope)], cost}
	}
	if len(f.scope) > largestFullArity {
		f.entries = entries
	}
	w.define(f, entries)
}

func (w *wcsp) define(f *costFunction, tuples []tuple) {
	further := len(f.otherwise.Rest)
	for _, t := range tuples {
		further = max(further, len(t.cost.Rest))
	}
	entries := make([]stated.Entry, len(tuples))
	for piece := range 1 + further {
		for k, t := range tuples {
			entries[k] = stated.Entry{Labels: t.labels, Energy: t.cost.Piece(piece)}
		}
		table, err := w.tables.DefineSparse(len(f.scope), f.otherwise.Piece(piece), entries)
		if f.tables = append(f.tables, table); err != nil {
			w.s.Fail("%w", err)
		}
	}
}

// reuse gives f the entries of a shared function, which are numbered from 1.
func (w *wcsp) reuse(f *costFunction, number int) {
	if number > len(w.shared) {
		w.s.Fail("there is no shared cost function %d: %d have been defined", number, len(w.shared))
		return
	}
	shared := w.shared[number-1]
	switch differs := fmt.Sprint(shared.otherwise) != fmt.Sprint(f.otherwise); {
	case len(shared.scope) != len(f.scope):
		w.s.Fail("the shared cost function %d has another arity", number)
	case differs && len(f.scope) > largestFullArity:
		w.redefine(f, number)
		return
	case differs && !w.warned:
		w.warned = true
		w.s.Warn("line %d: the default cost is %v here and %v in the shared cost function %d; the latter counts, as in toulbar2",
			w.s.Line(), f.otherwise.Nearest(), shared.otherwise.Nearest(), number)
	}
	shared.scope = f.scope
	*f = shared
}

// redefine gives f the listed tuples of a shared function, under its own default cost.
func (w *wcsp) redefine(f *costFunction, number int) {
	shared := w.shared[number-1]
	f.entries, f.highest = shared.entries, max(f.highest, shared.highest)
	key := redefinition{number, fmt.Sprint(f.otherwise)}
	if tables, known := w.redefined[key]; known {
		f.tables = tables
		return
	}
	w.copied += len(f.entries) * len(f.scope)
	if w.s.Claim(w.model.N(), w.copied); w.s.OK() {
		w.define(f, f.entries)
		w.redefined[key] = f.tables
	}
}
