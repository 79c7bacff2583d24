package exchange

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"qpbf/core/internal/model"
)

// String says what the model's moves keep and what they pay for.
func (m *Model) String() string {
	var parts []string
	count := func(n int, one, many string) {
		if n == 1 {
			parts = append(parts, "1 "+one)
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d %s", n, many))
		}
	}
	var oneHot, atMostOne, pairs, counting, weighted, bits int
	for _, g := range m.groups[:m.firsts] {
		if m.second[g.members[0]] == m.noGroup() {
			oneHot, atMostOne = oneHot+int(model.Bit(g.wanted())), atMostOne+int(model.Bit(!g.wanted()))
		}
	}
	for k := range int32(len(m.rows)) {
		switch terms := m.terms.At(k); {
		case len(terms) == 2 && !m.rows[k].equality:
			pairs++
		case slices.ContainsFunc(terms, func(t term) bool { return math.Abs(t.weight) != math.Abs(terms[0].weight) }):
			weighted++
		default:
			counting++
		}
	}
	for _, s := range m.slacks {
		bits += len(s.bits)
	}
	if m.walls != nil {
		count(m.walls.Count(), "domain wall", "domain walls")
	}
	if len(m.grids) > 0 {
		size := fmt.Sprintf("of %d×%d", len(m.grids[0].firsts), len(m.grids[0].seconds))
		count(len(m.grids), "permutation "+size, "permutations, the first "+size)
	}
	count(len(m.sequences), "sequence", "sequences")
	count(oneHot, "one-hot group", "one-hot groups")
	count(atMostOne, "at-most-one group", "at-most-one groups")
	count(counting, "cardinality", "cardinalities")
	count(weighted, "weighted row", "weighted rows")
	count(pairs, "conflicting pair", "conflicting pairs")
	count(bits, "slack bit", "slack bits")
	count(len(m.gadgets)+len(m.unfolded), "product gadget", "product gadgets")
	count(len(m.hingeVariables), "hidden variable", "hidden variables")
	storage := "sparse"
	if m.matrix != nil {
		storage = "dense"
	}
	return strings.Join(append(parts, "a "+storage+" objective"), ", ")
}
