// Package matching reads and writes graph matching in the dd format of Torresani, Kolmogorov and Rother.
package matching

import (
	"fmt"
	"maps"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

var sideNames = [2]string{"left", "right"}

// An assignment has a point of each side.
type assignment [2]int

// BeginsDD reports whether words are the header: the points of each side, the assignments and the edges.
func BeginsDD(words []string) bool {
	return len(words) == 5 && words[0] == "p" && scan.Numbers(words[1:])
}

func isData(words []string) bool {
	return len(words) > 2 && len(words[0]) <= 2 && scan.Numbers(words[1:])
}

type reader struct {
	*scan.Scanner
	terms  *scan.Terms
	points [2]int
	// n and m are the header's counts of assignments and edges, and edges counts those read.
	n, m, edges int
	// assignments is a map so that memory grows with the file, and not with what its header claims.
	assignments map[int]assignment
}

// ReadDD gives each assignment a variable, and each point that several assignments share a row.
func ReadDD(s *scan.Scanner) *core.Problem {
	r := &reader{Scanner: s, assignments: map[int]assignment{}}
	r.header()
	for r.edges <= r.m {
		if a, b, w, plain := s.PlainTriple("e ", 0, r.n); plain {
			r.edge(a, b, w)
		} else if s.Next() {
			r.line()
		} else {
			break
		}
	}
	if r.edges != r.m {
		s.Fail("the header counts %d edges, but up to here there are %d", r.m, r.edges)
	}
	var all []assignment
	for a := 0; a < r.n && s.OK(); a++ {
		own, listed := r.assignments[a]
		if all = append(all, own); !listed {
			s.FailAt(0, "the header counts %d assignments, but number %d is missing", r.n, a)
		}
	}
	rows, nonzeros := rowsOf(all), 0
	for _, c := range rows {
		nonzeros += len(c.Terms)
	}
	s.ClaimRows(len(rows), nonzeros)
	p := r.terms.Build()
	p.Constraints, p.Source.Names = rows, namesOf(all)
	return p
}

func (r *reader) header() {
	r.DIMACS = true
	r.HeaderBeforeData(`the header "p LEFT RIGHT ASSIGNMENTS EDGES"`, func(words []string) bool {
		r.refuseSeveralGraphs(words[0])
		return BeginsDD(words)
	}, isData)
	r.Word("p")
	r.points = [2]int{r.Count("the number of left points"), r.Count("the number of right points")}
	r.n, r.m = r.Count("the number of assignments"), r.Count("the number of edges")
	r.Claim(r.n, r.n+r.m)
	r.terms = r.NewTerms(r.n)
}

func (r *reader) refuseSeveralGraphs(key string) {
	if key == "gm" {
		r.Fail(`a line "gm" starts one pair of a multi-graph matching, which cannot be read: give each pair a file of its own, without that line`)
	}
}

func (r *reader) line() {
	switch key := string(r.Word("the kind of line")); key {
	case "a", "A":
		r.assignment()
	case "e", "E":
		r.edge(r.number("assignment", r.n), r.number("assignment", r.n), r.Float("the cost"))
	case "i0", "i1", "n0", "n1", "I0", "I1", "N0", "N1":
		r.Rest() // Coordinates and neighbours are hints for a solver, and no part of the problem.
	default:
		r.refuseSeveralGraphs(key)
		r.Fail("expected a line a, e, i0, i1, n0, n1 or c, found %s", scan.Quote(key))
	}
	r.End()
}

func (r *reader) number(what string, count int) int {
	k := r.Count("the " + what)
	if k >= count {
		r.Fail("the %s %d is out of range: the header counts %d, numbered from 0", what, k, count)
	}
	return k
}

func (r *reader) assignment() {
	a := r.number("assignment", r.n)
	own, cost := assignment{r.number("left point", r.points[0]), r.number("right point", r.points[1])}, r.Float("the cost")
	if _, listed := r.assignments[a]; listed {
		r.Fail("the assignment %d is listed twice", a)
	}
	if r.OK() {
		r.assignments[a] = own
		r.terms.Unary(a, 0, cost)
	}
}

func (r *reader) edge(a, b int, cost float64) {
	if r.edges++; r.OK() {
		r.terms.Product(a, b, cost)
	}
}

// rowsOf has those of the left points, and then those of the right.
func rowsOf(all []assignment) (rows []core.Constraint) {
	for side, name := range sideNames {
		terms := map[int][]core.Term{}
		for a, own := range all {
			terms[own[side]] = append(terms[own[side]], core.Term{Variable: a, Weight: 1})
		}
		for _, point := range slices.Sorted(maps.Keys(terms)) {
			if row := core.AtMost(1, terms[point]...); len(row.Terms) > 1 {
				row.Name = fmt.Sprint(name, point)
				rows = append(rows, row)
			}
		}
	}
	return rows
}

const nameLayout = "x%d_%d"

// namesOf calls each assignment by its points. A further one between the same two gets its number too.
func namesOf(all []assignment) (names []string) {
	seen := make(map[assignment]bool, len(all))
	for a, own := range all {
		name := fmt.Sprintf(nameLayout, own[0], own[1])
		if seen[own] {
			name += fmt.Sprint("_", a)
		}
		names, seen[own] = append(names, name), true
	}
	return names
}
