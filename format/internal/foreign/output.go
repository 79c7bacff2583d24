package foreign

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// An Output is where a writer prints, and says what its format cannot hold.
type Output struct {
	*emit.Printer
	Format string
	Warn   func(string)
}

// A feature is something of a problem that only some formats hold.
type feature uint

const (
	HoldsMinimum feature = 1 << iota
	HoldsMaximum
	HoldsScale
	HoldsSpins
	HoldsNames
	HoldsEvidence
	HoldsForbidden
	HoldsLabeling
)

// Warnf warns, starting with the format's name.
func (o Output) Warnf(format string, args ...any) {
	o.Warn(o.Format + " " + fmt.Sprintf(format, args...))
}

// WarnOfLosses warns of all that p has and a format with these features lacks.
func (o Output) WarnOfLosses(p *core.Problem, holds feature) {
	source := p.Source
	switch {
	case source.Maximize && holds&HoldsMaximum == 0:
		o.Warnf("cannot hold the sense: the file minimises the negated objective")
	case !source.Maximize && holds&HoldsMinimum == 0:
		o.Warnf("cannot hold the sense: the file maximises the negated objective")
	}
	if source.Scale != 0 && source.Scale != 1 && holds&HoldsScale == 0 {
		o.Warnf("cannot hold the scale: multiply the file's objective by %v", source.Scale)
	}
	if len(p.Evidence) > 0 && holds&HoldsEvidence == 0 {
		o.Warnf("cannot hold evidence: %d variables are left free, so the file's optimum may be infeasible; write the remainder instead", len(p.Evidence))
	}
	if len(p.Forbidden) > 0 && holds&HoldsForbidden == 0 {
		o.Warnf("cannot hold forbidden combinations: %d are left out, so the file's optimum may be infeasible; write the remainder, uai or lg instead", len(p.Forbidden))
	}
	var lost []string
	note := func(has bool, needs feature, what string) {
		if has && holds&needs == 0 {
			lost = append(lost, what)
		}
	}
	note(source.Spins, HoldsSpins, "spins (0 stands for -1)")
	note(source.Names != nil, HoldsNames, "variable names")
	labels := slices.ContainsFunc(source.Encoding, core.Variable.OneHot)
	note(len(source.Encoding) > 0 && !labels, 0, "integer variables (it gets their bits)")
	note(labels, 0, "more than two labels (it gets a binary variable for each)")
	note(len(source.Hidden) > 0, 0, fmt.Sprintf("terms of a higher degree (hidden variables, %d in all, stand for them)", len(source.Hidden)))
	note(source.Ceiling != nil, 0, "the upper bound on solutions")
	note(source.Width > 0, 0, "the image's shape")
	note(p.Labeling != nil, HoldsLabeling, "the labeling")
	note(p.LowerBound != nil, 0, "the bound")
	note(len(p.Fixed)+len(p.Merged) > 0, 0, "fixings")
	if len(lost) > 0 {
		o.Warnf("cannot hold %s", strings.Join(lost, ", "))
	}
}

// Names spells the variables' names so that the format can hold them.
func (o Output) Names(p *core.Problem, fit func(string) string) []string {
	return o.Spell(p.Source.Names, p.Function.N(), fit)
}

// Spell is Names for any n variables. given may be nil.
func (o Output) Spell(given []string, n int, fit func(string) string) []string {
	names, changed := emit.Spell(given, n, fit)
	for u := 0; changed > 0; u++ {
		if old := given[u]; names[u] != old {
			o.Warnf("cannot hold %d of the variable names as they are: %s became %s, for one", changed, scan.Quote(old), scan.Quote(names[u]))
			break
		}
	}
	return names
}

// WarnOfConstant warns that the file's objective lacks this constant.
func (o Output) WarnOfConstant(constant float64) {
	if constant != 0 {
		o.Warnf("cannot hold the constant: add %v to the file's objective", constant)
	}
}

// Triple prints a term as "i j w", numbered from base, with its weight times factor.
func (o Output) Triple(t Term, base int, factor float64) {
	o.Int(t.U + base).Int(t.V + base).Float(t.W * factor).End()
}

// JSONList prints one more key of an object, with an item for each term.
func (o Output) JSONList(key string, terms iter.Seq[Term], item func(Term)) {
	o.Text(",\n \"" + key + "\": [")
	separator := ""
	for t := range terms {
		o.Text(separator)
		item(t)
		separator = ", "
	}
	o.Text("]")
}
