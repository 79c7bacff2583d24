package result

import (
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// mostOffStep is by how much of a step a value may miss it, however fine the steps are.
const mostOffStep = 0.1

// variables are those that a file of values speaks of: a source's own, or the function's.
type variables struct {
	n     int
	names []string
	// encoding is nil if they are the function's.
	encoding []core.Variable
}

func (v variables) nameOf(u int) string {
	if v.names == nil || v.names[u] == "" {
		return emit.DefaultName(u)
	}
	return v.names[u]
}

func bitsOf(p *core.Problem) variables { return variables{n: p.Function.N(), names: p.Source.Names} }

func variablesOf(p *core.Problem) variables {
	if len(p.Source.Encoding) == 0 {
		own := variables{n: p.Source.Own(p.Function.N())}
		if p.Source.Names != nil {
			own.names = p.Source.Names[:own.n]
		}
		return own
	}
	own := variables{n: len(p.Source.Encoding), encoding: p.Source.Encoding}
	if !slices.ContainsFunc(own.encoding, func(v core.Variable) bool { return v.Name != "" }) {
		return own
	}
	for _, v := range own.encoding {
		own.names = append(own.names, v.Name)
	}
	return own
}

// bits reads the value of variable u as labels of the function's variables. They last until the next call.
func (sh *sheet) bits(word row, u int) []core.Assignment {
	if sh.encoding == nil {
		sh.bit[0] = core.Assignment{Variable: u, Value: sh.label(word, u)}
		return sh.bit[:]
	}
	value := sh.number(word)
	if u >= sh.n {
		return nil // The count will be refused.
	}
	scale := float64(stated.ScaleOf(sh.p, u))
	steps := float64(value * scale)
	nearest := math.Round(steps)
	bits, ok := sh.encoding[u].Encode(int64(max(min(nearest, 1<<53), -1<<53)))
	if !ok || math.Abs(steps-nearest) > min(tolerance*scale, mostOffStep) {
		sh.s.FailAt(word.line, "the variable %s cannot have the value %s: %s", scan.Quote(sh.nameOf(u)), scan.Quote(word.text), stated.DescribeValues(sh.p, u))
	}
	return bits
}

// encodedLabeling reads the source's own values. Failing that it takes the bits,
// as another solver gives them for a file that we wrote.
func (sh *sheet) encodedLabeling() core.Labeling {
	// Bare numbers do not show which are meant if there are as many of each.
	all, numbers := countWords(sh.rows)
	distinct := sh.n != sh.p.Function.N() || numbers < all
	if _, ok := sh.attempt(sh.variables); !ok && distinct {
		if x, ok := sh.attempt(bitsOf(sh.p)); ok {
			return x
		}
	}
	return sh.labeling()
}

// trial is a copy of the sheet for other variables, which keeps its errors to itself.
func (sh *sheet) trial(of variables) *sheet {
	return &sheet{
		s: scan.New(strings.NewReader(""), sh.s.Limits, nil), p: sh.p, variables: of,
		rows: slices.Clone(sh.rows), complete: sh.complete, constants: sh.constants, written: sh.written,
	}
}

// attempt reads a labeling of these variables, and leaves no error behind.
func (sh *sheet) attempt(of variables) (core.Labeling, bool) {
	trial := sh.trial(of)
	x := trial.labeling()
	return x, trial.s.OK()
}

// checkDetermined refuses values that leave some of the function's variables open.
func (sh *sheet) checkDetermined() {
	open := sh.p.Function.N() - len(sh.p.Source.Hidden)
	for _, v := range sh.encoding {
		open -= len(v.Bits)
	}
	if sh.encoding != nil && open > 0 {
		sh.s.FailAt(0, "the source's variables leave %d of the function's open: give a label for each of its %d", open, sh.p.Function.N())
	}
}
