package stated

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// A denseUse is a table that is being lowered. It has an entry for each labeling
// of its variables, all of which have several labels.
type denseUse struct {
	*lowering
	scope    []axis
	energies []float64
}

func (l *lowering) addDense(energies []float64, scope []int32) {
	t := denseUse{lowering: l, energies: energies, scope: make([]axis, 0, 2)}
	stride := len(energies)
	for _, u := range scope {
		count := l.LabelCount(int(u))
		if stride /= count; count > 1 {
			t.scope = append(t.scope, axis{int(u), count, stride})
		}
	}
	if !l.hasOneHot && len(t.scope) <= 2 {
		t.addBinary()
	} else {
		t.forbidEntries()
		t.addTerms()
	}
}

// An axis is a variable of a table. Entries that differ only in its label are multiples of stride apart.
type axis struct{ variable, labels, stride int }

// label divides in 32 bits, which is quicker and holds the length of any table.
func (a axis) label(entry int) int { return int(uint32(entry) / uint32(a.stride) % uint32(a.labels)) }

// literals has those of an entry's labels that are at least lowest, in the room of a slice.
func (t denseUse) literals(room []core.Assignment, entry, lowest int) []core.Assignment {
	room = room[:0]
	for _, a := range t.scope {
		if label := a.label(entry); label >= lowest {
			room = append(room, t.literal(a.variable, label))
		}
	}
	return room
}

// addBinary gives forbidden entries the table's highest finite energy, so that they attract no search.
func (t denseUse) addBinary() {
	var e [4]float64
	highest := math.Inf(-1)
	for k, energy := range t.energies {
		if e[k] = energy; forbids(energy) {
			t.forbid(t.literals(nil, k, 0))
		} else {
			highest = max(highest, energy)
		}
	}
	if math.IsInf(highest, -1) {
		highest = 0
	}
	for k := range t.energies {
		e[k] = t.weigh(min(e[k], highest))
	}
	if len(t.scope) == 2 {
		t.size.Pairs++
	}
	switch {
	case t.counting():
	case len(t.scope) == 0:
		t.quadratic.AddConstant(e[0])
	case len(t.scope) == 1:
		t.quadratic.AddUnary(t.first(t.scope[0].variable), e[0], e[1])
	default:
		t.quadratic.AddPairwise(t.first(t.scope[0].variable), t.first(t.scope[1].variable), e[0], e[1], e[2], e[3])
	}
}

// forbidEntries leaves out each variable whose label makes no difference, since shorter clauses imply more.
func (t denseUse) forbidEntries() {
	var covered []bool
	var literals []core.Assignment
	for entry, energy := range t.energies {
		if !forbids(energy) || covered != nil && covered[entry] || t.err != nil {
			continue
		}
		if covered == nil {
			covered = make([]bool, len(t.energies))
		}
		block := []int{entry}
		literals = literals[:0]
		for k, a := range t.scope {
			if wider := t.widened(block, a); wider != nil && (len(literals) > 0 || k < len(t.scope)-1) {
				block = wider
			} else {
				literals = append(literals, t.literal(a.variable, a.label(entry)))
			}
		}
		for _, k := range block {
			covered[k] = true
		}
		t.forbid(literals)
		t.checkSize()
	}
}

// widened has the block's entries with every label on an axis, or is nil unless all are forbidden.
func (t denseUse) widened(block []int, a axis) (wider []int) {
	own := a.label(block[0])
	for label := range a.labels {
		for _, entry := range block {
			if entry += (label - own) * a.stride; !forbids(t.energies[entry]) {
				return nil
			}
			wider = append(wider, entry)
		}
	}
	return wider
}

// addTerms states the table by its entries or by its differences, whichever needs fewer hidden variables.
func (t denseUse) addTerms() {
	base, others := t.base()
	var literals []core.Assignment
	if len(t.scope) > 2 {
		differences, higher := t.differences()
		if higher <= others*len(t.scope) {
			t.rounding += float64(t.noise() * float64(len(differences)))
			for entry, w := range differences {
				literals = t.literals(literals, entry, 1)
				t.addTerm(w, literals)
			}
			return
		}
	}
	t.addTerm(base, nil)
	for entry, energy := range t.energies {
		if energy != base && !forbids(energy) {
			literals = t.literals(literals, entry, 0)
			t.addTerm(t.difference(energy, base), literals)
		}
	}
}

// base is the energy from which entries are counted, and how many differ from it.
// That is the lowest, which leaves no term negative, unless another halves the pairs.
func (t denseUse) base() (base float64, others int) {
	lowest, highest, majority, lead := math.Inf(1), math.Inf(-1), 0.0, 0
	for _, energy := range t.energies {
		if forbids(energy) {
			continue
		}
		if lowest, highest = min(lowest, energy), max(highest, energy); lead == 0 {
			majority = energy
		}
		if lead--; energy == majority {
			lead += 2
		}
	}
	if forbids(lowest) {
		return 0, 0
	}
	base = lowest
	others, _ = t.against(base)
	for _, candidate := range [2]float64{highest, majority} {
		if candidate == base || len(t.scope) < 2 {
			continue
		}
		if count, precise := t.against(candidate); 2*count < others && precise {
			base, others = candidate, count
		}
	}
	return base, others
}

// against counts the entries that differ from base, and reports whether their differences keep their digits.
func (t denseUse) against(base float64) (others int, precise bool) {
	precise = true
	for _, energy := range t.energies {
		if energy != base && !forbids(energy) {
			_, lost := exact.TwoSum(energy, -base)
			others, precise = others+1, precise && math.Abs(lost) <= 0x1p-40*math.Abs(energy)
		}
	}
	return others, precise
}

// differences is the table's polynomial: each entry has the weight of the product
// of its labels other than 0. A forbidden entry gets whatever energy saves a term.
// higher adds up the degrees above 2.
func (t denseUse) differences() (weights []float64, higher int) {
	weights = slices.Clone(t.energies)
	for _, a := range t.scope {
		for block := range slices.Chunk(weights, a.stride*a.labels) {
			for offset := range a.stride {
				subtractFirst(block[offset:], a.stride)
			}
		}
	}
	noise := t.noise()
	var literals []core.Assignment
	for entry, w := range weights {
		literals = t.literals(literals, entry, 1)
		if forbids(w) || len(literals) > 1 && math.Abs(w) <= noise {
			weights[entry] = 0
		} else if len(literals) > 2 {
			higher += len(literals)
		}
	}
	return weights, higher
}

func subtractFirst(line []float64, stride int) {
	for k := stride; k < len(line); k += stride {
		if forbids(line[0]) {
			line[0] = line[k]
		}
		if !forbids(line[k]) {
			line[k] -= line[0]
		}
	}
}

// noise is how large a difference rounding alone can make. Small integers have none.
func (t denseUse) noise() float64 {
	largest, integers := 0.0, true
	for _, energy := range t.energies {
		if !forbids(energy) {
			largest, integers = max(largest, math.Abs(energy)), integers && energy == math.Trunc(energy)
		}
	}
	if integers && largest*float64(len(t.energies)) < largestExact {
		return 0
	}
	return 0x1p-49 * largest
}
