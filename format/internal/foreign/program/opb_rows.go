package program

import (
	"math"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/exact"
)

// longestUnequal is how many terms a row with != may have, since each pair of them becomes a product.
const longestUnequal = 1000

var opbRelations = []string{">=", "<=", "=", ">", "<", "!="}

func (o *opb) atRelation() bool { return slices.Contains(opbRelations, string(o.token)) }

func (o *opb) readRow() {
	if o.is("soft") || o.token[0] == '[' {
		o.s.Fail("soft constraints (WBO) cannot be read")
	}
	k := o.addRow("")
	for o.sum.truncate(0); o.atTerm(); {
		o.sum.addLong(o.readTerm())
		o.s.ClaimRows(len(o.rows), o.nonzeros+len(o.products.uses)+o.sum.variableTerms)
	}
	o.finishRow(k)
}

// finishRow reads what follows the terms of a row, which are in o.sum.
func (o *opb) finishRow(k int) {
	if !o.atRelation() {
		o.unexpected("a term such as +2 x1, or >=, <= or =")
		return
	}
	relation := string(o.token)
	o.next()
	sign := o.signs()
	side := o.number().Times(sign)
	switch relation {
	case ">", "<":
		o.addStrict(k, relation[0], side)
	case "!=":
		o.addUnequal(k, side)
	default:
		o.addSum(k)
		restrict(&o.rows[k].lower, &o.rows[k].upper, relation[0], side)
	}
	o.endStatement()
}

func (o *opb) addSum(row int) {
	for w, literals := range o.sum.all() {
		o.addTerm(row, w, literals)
	}
}

func (o *opb) addTerm(row int, w float64, literals []core.Assignment) {
	switch len(literals) {
	case 0:
		o.addEntry(row, none, w)
	case 1:
		o.addLiteral(row, literals[0], w)
	default:
		o.addProductEntry(row, literals, w)
	}
}

func (o *opb) needIntegers(row int, relation string) {
	if slices.ContainsFunc(o.sum.weights, func(w float64) bool { return w != math.Trunc(w) }) {
		o.s.FailAt(o.rows[row].line, "%s has %s, which can be read only if its coefficients are integers", o.describeRow(row), relation)
	}
}

// addStrict makes a sum of integers pass the side by at least 1. That 1 is a term, since a large side would absorb it.
func (o *opb) addStrict(row int, relation byte, side scan.Long) {
	o.needIntegers(row, string(relation))
	o.addSum(row)
	sign := foreign.Sign(relation == '<')
	o.addEntry(row, none, -sign)
	passed := new(big.Rat).SetInt(exact.RoundDown(side.Times(sign).Value()))
	restrict(&o.rows[row].lower, &o.rows[row].upper, relation, scan.LongOf(passed).Times(sign))
}

// addUnequal states sum != side as (sum - side)² >= 1, which needs no variable that the file lacks.
func (o *opb) addUnequal(row int, given scan.Long) {
	side := given.Nearest()
	o.needIntegers(row, "!=")
	var lowest, highest float64
	for w, literals := range o.sum.all() {
		if w < 0 || len(literals) == 0 {
			lowest += w
		}
		if w > 0 || len(literals) == 0 {
			highest += w
		}
	}
	size := math.Abs(side)
	for _, w := range o.sum.weights {
		size += math.Abs(w)
	}
	switch held := size < foreign.LargestExact; {
	case held && (side < lowest || side > highest || side != math.Trunc(side)):
		o.addSum(row)
	case held && side == lowest:
		o.addStrict(row, '>', given)
	case held && side == highest:
		o.addStrict(row, '<', given)
	case len(o.sum.weights) > longestUnequal || size*size >= foreign.LargestExact:
		o.s.FailAt(o.rows[row].line, "%s has !=, which can be read only with at most %d terms whose sizes add up to less than 2^26",
			o.describeRow(row), longestUnequal)
	default:
		o.sum.add(-side, nil)
		o.addSquare(row)
		o.rows[row].lower.Head = 1
	}
}

func (o *opb) addSquare(row int) {
	for a := 0; a < len(o.sum.weights) && o.s.OK(); a++ {
		w, literals := o.sum.at(a)
		o.addTerm(row, w*w, literals)
		for b := range a {
			other, factors := o.sum.at(b)
			o.addTerm(row, 2*w*other, distinct(slices.Concat(literals, factors)))
		}
	}
}
