package programs

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

const (
	// A region spreads along at most mostSpread variables of a row, and as many rows of a variable. A connected one takes narrowSpread of a row.
	mostSpread, narrowSpread = 40, 4
	// A row with at most so many terms is short, and is reached whole.
	shortRow = 3
	// Distances from the relaxation count in so many steps, so that the order among like ones stays random.
	distanceSteps = 8
)

// A growth is one region while it is chosen.
type growth struct {
	*regions
	t *task
	// wanted is how many more of the variables that count it may reach.
	wanted int
	counts func(u int32) bool
}

// grow takes the variables that count, in a random order. It starts from the rows that are broken.
func (g *growth) grow(region int, listed []int32) {
	for k, first := 0, g.t.Rand.IntN(g.M()+1); k < g.M() && g.wanted > 0 && region != relaxationEnforced; k++ {
		if i := (first + k) % g.M(); program.Excess(g.Sides[i], g.sums[i]) > 0 {
			g.reachRow(int32(i), mostSpread)
		}
	}
	switch region {
	case window:
		g.openWindow()
	case relaxationInduced, relaxationEnforced:
		off := func(u int32) float64 { return math.Round(distanceSteps * math.Abs(g.relaxed[u]-float64(g.x[u]))) }
		slices.SortStableFunc(listed, func(a, b int32) int { return cmp.Compare(off(b), off(a)) })
		g.t.Spend(int64(100 * len(listed)))
	}
	for spread := 0; g.wanted > 0 && len(listed) > 0 && !g.t.Poll(); {
		if region == connected && spread < len(g.order) {
			g.spreadFrom(g.order[spread], true, narrowSpread)
			spread++
			continue
		}
		u := listed[0]
		listed = listed[1:]
		switch g.reach(u); {
		case len(g.Columns.At(u)) == 0:
		case region == wholeRows:
			g.reachRow(g.anyOf(g.Columns.At(u)), math.MaxInt)
		case region == stars:
			g.spreadFrom(g.anyOf(g.Rows.At(g.anyOf(g.Columns.At(u)))), false, mostSpread)
		}
	}
}

func (g *growth) anyOf(entries []program.Entry) int32 {
	return entries[g.t.Rand.IntN(len(entries))].Index
}

func (g *growth) reach(u int32) {
	if !g.reached[u] && g.wanted > 0 {
		g.reached[u], g.order, g.wanted = true, append(g.order, u), g.wanted-int(model.Bit(g.counts(u)))
	}
}

// reachRow takes at most so many of its variables, unless it has been reached before.
func (g *growth) reachRow(i int32, most int) {
	entries := g.Rows.At(i)
	if g.reached[g.N()+int(i)] || len(entries) == 0 {
		return
	}
	g.reached[g.N()+int(i)] = true
	for k, first := 0, g.t.Rand.IntN(len(entries)); k < len(entries) && most > 0; k++ {
		if u := entries[(first+k)%len(entries)].Index; g.counts(u) || !g.decides[u] || len(entries) <= shortRow {
			g.reach(u)
			most--
		}
	}
	g.t.Spend(int64(20 + 4*len(entries)))
}

// spreadFrom reaches some rows of u, or only those that might stop a step of it.
func (g *growth) spreadFrom(u int32, binding bool, inRow int) {
	column := g.Columns.At(u)
	for k, first, left := 0, g.t.Rand.IntN(len(column)+1), mostSpread; k < len(column) && left > 0; k++ {
		e := column[(first+k)%len(column)]
		sides, sum := g.Sides[e.Index], g.sums[e.Index]
		if !binding || min(sum-sides.Lower, sides.Upper-sum) <= max(e.Weight, -e.Weight) {
			g.reachRow(e.Index, inRow)
			left--
		}
	}
	g.t.Spend(int64(10 + 5*len(column)))
}

// openWindow takes the followers by how near their values are to that of one, and each row once it has no other followers.
func (g *growth) openWindow() {
	followers, outside := slices.Clone(g.followers), make([]int32, g.M())
	g.t.Rand.Shuffle(len(followers), func(a, b int) { followers[a], followers[b] = followers[b], followers[a] })
	centre := g.x[followers[0]]
	off := func(u int32) int64 { return max(g.x[u]-centre, centre-g.x[u]) }
	slices.SortStableFunc(followers, func(a, b int32) int { return cmp.Compare(off(a), off(b)) })
	for _, u := range followers {
		for _, e := range g.Columns.At(u) {
			outside[e.Index]++
		}
	}
	g.t.Spend(int64(100*len(followers) + g.Size()))
	for k := 0; k < len(followers) && g.wanted > 0 && !g.t.Poll(); k++ {
		for _, e := range g.Columns.At(followers[k]) {
			if outside[e.Index]--; outside[e.Index] == 0 {
				g.reachRow(e.Index, mostSpread)
			}
		}
	}
}
