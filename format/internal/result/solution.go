package result

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// A solver may have got the source itself, or a file that we wrote of it, with bits for
// integers or with other names. Where zeros are left out, the names alone need not show
// which, so the objective that the solver states decides.

const (
	// objectiveTolerance is relative, and allows for six digits.
	objectiveTolerance = 1e-5
	// firstRounded is the least integer that six digits cannot tell from its neighbours.
	firstRounded = 1e6
)

// addedBySolvers matches the variables that SCIP adds for products, and those
// in which we, Gurobi and Pyomo carry a constant.
var addedBySolvers = regexp.MustCompile(`^(quadobjvar|qmatrixvar|nlobjvar|andresultant_(obj_)?\d+|Constant_*|ONE_VAR_CONSTANT)$`)

// A naming is what a solver's file may call the variables.
type naming struct {
	variables
	what string
	// guessed is set for names that any problem could have.
	guessed bool
	// asOPB is set if the solver's objective lacks the constant.
	asOPB bool
	// constants has the places of the columns that are no variables.
	constants map[string]int
}

func (sh *sheet) namings(found *solution) []naming {
	all, n := []naming{{variables: sh.variables, what: "the source's columns", constants: sh.constants}}, sh.p.Function.N()
	// A file that we write may have a last column for the constant.
	var last, lastNumbered map[string]int
	if f := sh.p.Function; f.M() == 0 && f.Constant() != 0 {
		last, lastNumbered = map[string]int{"Constant": n}, map[string]int{emit.DefaultName(n): n}
	}
	if sh.encoding != nil || sh.n != n || found.positional {
		all = append(all, naming{variables: bitsOf(sh.p), what: "the bits that we write for them", constants: last})
	}
	if found.positional || slices.ContainsFunc(found.entries, func(e entry) bool { return !strings.HasPrefix(e.name, "x") && !sh.isExtra(e.name) }) {
		return all
	}
	fromOne := variables{n: n}
	for u := range n {
		fromOne.names = append(fromOne.names, emit.DefaultName(u+1))
	}
	return append(all,
		naming{variables: fromOne, what: "x1, x2 and so on, as we write opb", guessed: true, asOPB: true},
		// CBC numbers all columns if it dislikes the name of one.
		naming{variables: variables{n: n}, what: "x0, x1 and so on", guessed: true, constants: lastNumbered})
}

// A candidate is a solution under one naming.
type candidate struct {
	naming
	x      core.Labeling
	energy float64
}

// adopt gives the labeling that a solver's file stands for.
func (sh *sheet) adopt(found *solution) core.Labeling {
	var first error
	var agreeing, others []candidate
	for _, n := range sh.namings(found) {
		trial := sh.trial(n.variables)
		trial.constants = n.constants
		x := trial.fromSolution(found)
		if !trial.s.OK() {
			if first == nil {
				first = trial.s.Err()
			}
			continue
		}
		x = sh.p.Settle(x)
		switch c := (candidate{n, x, sh.p.Energy(x)}); {
		case sh.agrees(c, found.objective), math.IsNaN(found.objective) && !n.guessed && len(found.entries) > 0 && !math.IsInf(c.energy, 1):
			agreeing = append(agreeing, c)
		case !n.guessed || !found.sparse:
			others = append(others, c)
		}
	}
	if found.rounded {
		sh.warnOfRounding(found.entries)
	}
	switch {
	case len(agreeing) > 0:
		sh.warnOfRival(agreeing)
		return agreeing[0].x
	case len(others) > 0:
		sh.doubtObjective(found, others[0])
		return others[0].x
	}
	sh.s.FailAt(0, "%w", first)
	return nil
}

// agrees allows either sign, and no scale, since not every format and solver keeps those.
func (sh *sheet) agrees(c candidate, stated float64) bool {
	near := func(value float64) bool {
		return math.Abs(value-stated) <= objectiveTolerance*max(1, math.Abs(stated))
	}
	if c.asOPB {
		return near(c.energy - sh.p.Function.Energy(make(core.Labeling, len(c.x))))
	}
	objective := sh.p.Source.Objective(c.energy)
	return near(objective) || near(c.energy) || sh.p.Source.Maximize && near(-c.energy)
}

func (sh *sheet) warnOfRival(agreeing []candidate) {
	if k := slices.IndexFunc(agreeing, func(c candidate) bool { return !slices.Equal(c.x, agreeing[0].x) }); k >= 0 {
		sh.s.Warn("the solution was read as one of %s; it would do as one of %s too", agreeing[0].what, agreeing[k].what)
	}
}

// doubtObjective only warns where there are values, since they may be meant as a start for a changed model.
func (sh *sheet) doubtObjective(found *solution, c candidate) {
	if math.IsNaN(found.objective) && len(found.entries) > 0 {
		return
	}
	has := fmt.Sprint("has the objective ", sh.p.Source.Objective(c.energy))
	if math.IsInf(c.energy, 1) {
		has = "is infeasible"
	}
	if len(found.entries) == 0 {
		sh.s.FailAt(0, "the file holds no solution: it states the objective %v and lists no value, but a labeling of zeros %s", found.objective, has)
	}
	sh.s.Warn("the file states the objective %v, but in this problem its labeling %s", found.objective, has)
}

func (sh *sheet) warnOfRounding(entries []entry) {
	for _, e := range entries {
		if value, err := scan.Number([]byte(e.value.text)); err == nil && math.Abs(value) >= firstRounded {
			sh.s.Warn("line %d: this layout has only six digits, so %s may be rounded; glpsol -w and the raw style of HiGHS have all", e.value.line, e.value.text)
			return
		}
	}
}

func (sh *sheet) fromSolution(found *solution) core.Labeling {
	if sh.checkDetermined(); found.positional {
		return sh.byPlace(found.entries)
	}
	entries := slices.DeleteFunc(slices.Clone(found.entries), func(e entry) bool { return sh.isExtra(e.name) })
	if !found.sparse || sh.complete {
		return sh.named(entries)
	}
	x := make(core.Labeling, sh.p.Function.N())
	bits, given := sh.assignments(entries)
	assign(x, bits)
	for u, v := range sh.encoding {
		if given[u] {
			continue
		}
		zero, ok := v.Encode(0)
		if assign(x, zero); !ok {
			sh.s.FailAt(0, "the solution leaves out %s, which makes it 0, but %s", scan.Quote(sh.nameOf(u)), stated.DescribeValues(sh.p, u))
		}
	}
	return x
}

// isExtra reports whether a name is that of a column, but of no variable.
func (sh *sheet) isExtra(name string) bool {
	_, constant := sh.constants[name]
	return (constant || addedBySolvers.MatchString(name)) && !sh.isWritten(name)
}

// isWritten reports whether some file may call a variable so.
func (sh *sheet) isWritten(name string) bool {
	if sh.written == nil {
		sh.written = map[string]bool{}
		for _, own := range slices.Concat(sh.names, sh.p.Source.Names) {
			for _, spelled := range [...]string{own, emit.Printable(own), emit.ForLP(own), emit.ForMPS(own)} {
				sh.written[spelled] = true
			}
		}
	}
	return sh.written[name]
}

// byPlace reads a value for each column, with or without the constants.
func (sh *sheet) byPlace(entries []entry) core.Labeling {
	skipped := map[int]bool{}
	if len(entries) == sh.n+len(sh.constants) {
		for _, place := range sh.constants {
			skipped[place] = true
		}
	}
	sh.rows = nil
	for place, e := range entries {
		if !skipped[place] {
			sh.rows = append(sh.rows, e.value)
		}
	}
	return sh.bare(0)
}
