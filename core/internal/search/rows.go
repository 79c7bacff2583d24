package search

import "qpbf/core/internal/model"

// fewRows can cover all variables, and still leave single flips something to find.
const fewRows = 4

// suitsFlips reports whether the moves that flip single variables, and know nothing of rows, are worth a try.
func (p *part) suitsFlips() bool {
	return p.Rows == nil || !p.config.AnnealOnly && p.Graph.M() > 0 && (2*p.covered < 1 || len(p.Rows) <= fewRows)
}

// held marks the variables that a recombination or a cut should leave as they
// are, so that the rows stay met. Now and then it is nil, so that they can move too.
func (t *task) held() []bool {
	if t.inRows == nil || 2*t.part.covered > 1 || t.Rand.IntN(4) == 0 {
		return nil
	}
	return t.inRows
}

func (p *part) noteFeasibility(t *task) {
	if p.Rows == nil || len(t.found) == 0 {
		return
	}
	p.feasibleShare *= 0.75
	if t.nearMiss == nil {
		p.feasibleShare += 0.25 * float64(model.Bit(model.ViolationOf(p.problem(), t.found[0].x).Broken == 0))
	} else {
		p.nearMiss = t.nearMiss.x
	}
}

func onNearMiss(p *part) float64 {
	if p.nearMiss == nil || p.annealer == nil || p.exchanger == nil {
		return 0
	}
	return 0.5 * p.besideStructure()
}

// repair leads a labeling back into the rows, by the cheapest moves that it finds.
func (t *task) repair() { t.keepBest(t.exchanger.Repair(t.site, &t.Effort)) }
