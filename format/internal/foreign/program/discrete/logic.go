package discrete

import (
	"math"
	"math/big"
	"slices"

	"qpbf/format/internal/scan"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// stateLogic replaces the indicators and the sets by ordinary rows, which keep their names.
func (p *Program) stateLogic(mostTerms int) *Refusal {
	var rows []Row
	for _, row := range p.Rows {
		if refusal := p.checkPairs(&row, row.Terms); refusal != nil {
			return refusal
		}
		row.Restated, row.Switch = row.If != nil || row.Exclusive, row.If
		switch count := len(row.Terms); {
		case row.If != nil:
			rows = p.appendBigM(rows, row)
		case !row.Exclusive:
			rows = append(rows, row)
		case !slices.ContainsFunc(row.Terms, func(t Term) bool { return !p.isPlainBit(t.U) }):
			for _, t := range row.Terms {
				if c := &p.Columns[t.U]; c.Continuous { // The row would let it have a fraction.
					c.Continuous, c.Origins[upper] = false, stated.Dominated
				}
			}
			row.Exclusive, row.Sides = false, [2]float64{math.Inf(-1), 1}
			rows = append(rows, row)
		default:
			if mostTerms -= count * (count - 1) / 2; mostTerms < 0 {
				return refuse(row.Line, "%s is a set of %d variables that are not all binary, and a product for each two is past the limit on non-zeros (--max-nonzeros)", &row, count)
			}
			products := productsOf(row.Terms)
			if refusal := p.checkPairs(&row, products); refusal != nil {
				return refusal
			}
			rows = p.appendComplementarity(rows, row, products)
		}
	}
	p.Rows = rows
	return nil
}

// isNeverNegative rests on no bound that a written file would lack, nor does isPlainBit.
func (p *Program) isNeverNegative(u int32) bool {
	return p.Columns[u].Bounds[lower] >= 0 && p.Columns[u].Origins[lower] == stated.Stated
}

func (p *Program) isPlainBit(u int32) bool {
	c := &p.Columns[u]
	return p.isNeverNegative(u) && c.Bounds[upper] <= 1 && c.Origins[upper] <= stated.Implied && c.Scale == 1
}

func (p *Program) checkPairs(row *Row, terms []Term) *Refusal {
	for _, t := range terms {
		if t.V != none && !stated.PairFits(p.Columns[t.U].Domain(), p.Columns[t.V].Domain()) {
			return refuse(row.Line, "%s needs the product of %s and %s, which may pass 2^53: give them tighter bounds",
				row, scan.Quote(p.Columns[t.U].Name), scan.Quote(p.Columns[t.V].Name))
		}
	}
	return nil
}

// appendBigM adds a row for each side. Where the condition fails, that side moves to the furthest that the sum can go.
func (p *Program) appendBigM(rows []Row, indicator Row) []Row {
	for _, e := range ends {
		side := indicator.Sides[e]
		if math.IsInf(side, 0) {
			continue
		}
		row := indicator
		row.If, row.Terms, row.Sides[e.opposite()] = nil, slices.Clone(row.Terms), math.Inf(-int(e.sign()))
		for _, piece := range p.excess(row.Terms, side, e) {
			if indicator.If.Value == 1 {
				row.Terms = append(row.Terms, Term{U: indicator.If.Column, V: none, W: piece}, Term{U: none, V: none, W: -piece})
			} else {
				row.Terms = append(row.Terms, Term{U: indicator.If.Column, V: none, W: -piece})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// excess is how far the sum can pass the side, in pieces, and has none if it cannot. One with many digits goes on to the next integer.
func (p *Program) excess(terms []Term, side float64, e end) []float64 {
	total := exact.Value(-side)
	for _, t := range terms {
		w := exact.Value(t.W)
		total.Add(total, w.Mul(w, exact.Value(p.valueFor(t, e))))
	}
	if total.Mul(total, exact.Value(e.sign())).Sign() <= 0 {
		return nil
	}
	if _, clean := exact.Clean(total); !clean {
		total.Neg(new(big.Rat).SetInt(exact.RoundDown(total.Neg(total))))
	}
	return exact.Pieces(total.Mul(total, exact.Value(e.sign())))
}

func productsOf(members []Term) (products []Term) {
	for k, a := range members {
		for _, b := range members[:k] {
			products = append(products, Term{U: b.U, V: a.U, W: 1})
		}
	}
	return products
}

// appendComplementarity asks that each product be 0. Those that cannot be negative share one row.
func (p *Program) appendComplementarity(rows []Row, set Row, products []Term) []Row {
	set.Exclusive, set.Terms, set.Sides = false, nil, [2]float64{math.Inf(-1), 0}
	for _, t := range products {
		if p.isNeverNegative(t.U) && p.isNeverNegative(t.V) {
			set.Terms = append(set.Terms, t)
		} else {
			rows = append(rows, Row{Name: set.Name, Number: set.Number, Line: set.Line, Terms: []Term{t}, Restated: true})
		}
	}
	if set.Terms != nil {
		rows = append(rows, set)
	}
	return rows
}
