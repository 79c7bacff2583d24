package pairwise

import (
	"math"
	"math/bits"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/internal/exact"
)

// shrink is a factor that outweighs three roundings.
const shrink = 1 - 0x1p-50

// A fixedPoint turns costs into integers that are no higher, and exact if the model's numbers allow.
// It cuts them at a ceiling, so that a huge cost does not round the small ones away.
type fixedPoint struct {
	// A cost of 1 is scale, which is 2^-exponent. factor is that, or a little less.
	ceiling, scale, factor float64
	exponent               int
	// most is the greatest integer, and each is a multiple of 2^grain.
	most  int64
	grain int
}

// fixedPoint is for labelings that are no worse than one with this score, and for messages up to a size, which may be 0.
// The integers at a node add up to less than 2^59.
func (m *model) fixedPoint(s score, messages float64) *fixedPoint {
	if s.broken > 0 {
		s.energy = m.total
	}
	exactUpTo := math.Ldexp(1, 53+m.grain)
	_, top := math.Frexp(max(0x1p-800, 2*s.energy, min(4*messages, 0x1p24*s.energy)))
	f := &fixedPoint{ceiling: math.Ldexp(1, top), exponent: top - 59 + bits.Len(uint(m.degree+2))}
	f.scale = math.Ldexp(1, -f.exponent)
	if f.factor = f.scale * shrink; f.ceiling <= exactUpTo {
		f.factor, f.grain = f.scale, max(0, min(m.grain, top)-f.exponent)
	}
	f.most = f.of(f.ceiling)
	return f
}

func (f *fixedPoint) of(cost float64) int64 {
	if cost > f.ceiling {
		cost = f.ceiling
	}
	return int64(cost * f.factor)
}

// certify is a lower bound on the energy without the constant, as three numbers to add. It is worked out on the model's own costs,
// in integers, by one more forward sweep. That holds whatever the messages are, so their narrow numbers cannot make it wrong.
//
// With a margin it bounds only the labelings other than x. It then takes the margin off each label but those of x, and adds it once.
func (m *model) certify(p passer, f *fixedPoint, x []int32, margin int64, b *budget.Budget) (pieces [3]float64, finished bool) {
	labels := m.labels
	total := exact.Wide{}.AddInt(margin).Times(int64(1 - m.nodes()))
	var spare [][]int64
	// A node has a row from its first message until its turn.
	beliefs := make([][]int64, m.nodes())
	beliefOf := func(u int32) []int64 {
		if beliefs[u] == nil && len(spare) == 0 {
			beliefs[u] = make([]int64, labels)
		} else if beliefs[u] == nil {
			beliefs[u], spare = spare[len(spare)-1], spare[:len(spare)-1]
			clear(beliefs[u])
		}
		return beliefs[u]
	}
	room, message := make([]float64, labels), make([]int64, labels)
	var opposites []int64
	for u := range int32(m.nodes()) {
		belief, first, end := beliefOf(u), m.starts[2*u+1], m.starts[2*u+2]
		costs, least := m.row(room, m.variables[u])
		for a, cost := range costs[:len(belief)] {
			belief[a] += f.of(cost - least)
		}
		if margin > 0 {
			belief[x[u]] += margin
		}
		opposites = slices.Grow(opposites[:0], int(end-first)*labels)[:int(end-first)*labels]
		for k, edge := range m.edges[first:end] {
			opposite := opposites[k*labels:][:labels]
			p.read(opposite, edge, f)
			addTo(belief, opposite)
		}
		// The shares are rounded down, and what is left of the belief is not negative.
		lowest, share := slices.Min(belief), (1<<63)/uint64(m.chains(u))
		for a, cost := range belief {
			part, _ := bits.Mul64(2*uint64(cost-lowest), share)
			belief[a] = int64(part)
		}
		total = total.AddInt(lowest)
		for arc := first; arc < end; arc++ {
			t := &m.tables[m.arcTables[arc]]
			draft, lowest := opposites[int(arc-first)*labels:][:t.rows], int64(math.MaxInt64)
			for a, cost := range belief[:len(draft)] {
				draft[a] = cost - draft[a]
				lowest = min(lowest, draft[a])
			}
			total = total.AddInt(lowest)
			b.Spend(int64(f.minPlus(message[:t.columns], draft, lowest, t, m.weights[m.edges[arc]])))
			addTo(beliefOf(m.others[arc]), message[:t.columns])
			if b.Poll() {
				return pieces, false
			}
		}
		beliefs[u], spare = nil, append(spare, belief)
		if b.Spend(int64(30 + labels*(3+3*int(end-first)))); b.Poll() {
			return pieces, false
		}
	}
	// Every energy is a multiple of the grain, so the bound rises to the next.
	unit := int64(1) << f.grain
	return total.AddInt(-total.Low() & (unit - 1)).Pieces(f.exponent), true
}

func addTo(sums, terms []int64) {
	for a, term := range terms {
		sums[a] += term
	}
}

// minPlus sets message[b] to the least of draft[a] - lowest + weight·t(a, b), and returns its work.
func (f *fixedPoint) minPlus(message, draft []int64, lowest int64, t *table, weight float64) (work int) {
	top, slope := f.of(weight*t.top), f.of(weight*t.slope)
	if t.banded && t.reach == 0 {
		slope = top
	}
	if t.banded && slope > 0 && t.rows == t.columns && (t.reach == t.rows-1 || top/slope <= int64(t.reach+1)) {
		// Truncated linear costs need one pass each way (Felzenszwalb and Huttenlocher 2006).
		carried := top
		for a, cost := range draft {
			carried = min(carried+slope, cost-lowest, top)
			message[a] = carried
		}
		for a := len(message) - 1; a >= 0 && t.reach > 0; a-- {
			carried = min(carried+slope, message[a])
			message[a] = carried
		}
		return 2 * len(message)
	}
	fill(message, top)
	highest := top
	relax := func(a int) {
		first, end, cost := max(0, a-t.reach), min(t.columns, a+t.reach+1), draft[a]-lowest
		for b := first; b < end; b++ {
			message[b] = min(message[b], cost+f.of(weight*t.at(int32(a), int32(b))))
		}
		if work += 2 * max(0, end-first); end-first == t.columns {
			highest = slices.Max(message)
		}
	}
	// The cheapest label goes first, since no label that costs more than the whole message can lower it.
	cheapest := slices.Index(draft, lowest)
	relax(cheapest)
	for a, cost := range draft {
		if cost-lowest < highest && a != cheapest {
			relax(a)
		}
	}
	return work + 2*len(draft)
}
