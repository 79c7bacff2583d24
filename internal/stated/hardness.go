package stated

import (
	"math"

	"qpbf/core"
	"qpbf/internal/numbers"
	"qpbf/internal/pages"
)

// Hardness has the paper's measures of a binary model with only unaries and neighbours, and the number of its pairs
// that are not zero. A pair that is stated twice counts twice. ok is false for any other model, and one that forbids labels.
func (g *GridModel) Hardness() (h core.Hardness, pairs int, ok bool) {
	t := g.Neighbours
	if g.Labels != 2 || g.hasDenseTerms() || g.Unaries.Costs.Summary().Infinite || t.tableSummary.Infinite || t.EdgeTables.Summary().Infinite {
		return h, 0, false
	}
	graph := cutGraph{indicator: pages.Make[float64](g.N()), sign: g.Sign}
	eachBatch(g.Unaries.Costs, func(from int, costs []float64) {
		for k := range len(costs) / 2 {
			graph.indicator[from/2+k] = costs[2*k+1] - costs[2*k]
		}
	})
	shared, weights := cutFormOf(t.Table.entries(2)), make([]float64, g.Size[2])
	for o := range t.Steps() {
		for k := range weights {
			weights[k] = o.Weight(0)
		}
		for from, to := range g.Overlap(o.Step) {
			if o.Weights.Len() > 1 {
				numbers.Read(weights[:to-from], o.Weights, from)
			}
			graph.addRun(from, from+g.Index(o.Step), shared, weights[:to-from])
		}
	}
	eachBatch(t.EdgeWeights, func(from int, weights []float64) {
		for k := range weights {
			graph.addRun(int(t.Edges[2*(from+k)]), int(t.Edges[2*(from+k)+1]), shared, weights[k:k+1])
		}
	})
	eachBatch(t.EdgeTables, func(from int, tables []float64) {
		for k := range len(tables) / 4 {
			graph.addRun(int(t.Edges[from/2+2*k]), int(t.Edges[from/2+2*k+1]), cutFormOf(tables[4*k:]), []float64{1})
		}
	})
	return graph.hardness(), graph.pairs, true
}

// eachBatch visits a list in pieces, all of whose lengths but the last are a power of two.
func eachBatch(list numbers.List, visit func(from int, values []float64)) {
	var room [1024]float64
	for from := 0; from < list.Len(); from += len(room) {
		values := room[:min(len(room), list.Len()-from)]
		numbers.Read(values, list, from)
		visit(from, values)
	}
}

// A cutForm is a table of two bits as first·x[u] + second·x[v] + cut·[x[u] ≠ x[v]], but for a constant.
type cutForm struct{ first, second, cut float64 }

func cutFormOf(table []float64) cutForm {
	cut := ((table[1] - table[0]) + (table[2] - table[3])) / 2
	return cutForm{table[2] - table[0] - cut, table[1] - table[0] - cut, cut}
}

// A cutGraph adds up the edges of the paper's graph characterization.
type cutGraph struct {
	indicator       []float64
	sign, size      float64
	pairs, negative int
}

// addRun adds a multiple of the table on u and v, another on the two that follow them, and so on.
func (g *cutGraph) addRun(u, v int, table cutForm, weights []float64) {
	for k := 0; k < len(weights) && (table.first != 0 || table.second != 0); k++ {
		g.indicator[u+k] += float64(weights[k] * table.first)
		g.indicator[v+k] += float64(weights[k] * table.second)
	}
	if u == v || table.cut == 0 {
		return
	}
	var size float64
	var pairs, negative int32
	cut := g.sign * table.cut
	for _, w := range weights {
		w = float64(w * cut)
		size, pairs, negative = size+math.Abs(w), pairs+mark(w != 0), negative+mark(w < 0)
	}
	g.size, g.pairs, g.negative = g.size+size, g.pairs+int(pairs), g.negative+int(negative)
}

func (g *cutGraph) hardness() core.Hardness {
	if g.pairs == 0 {
		return core.Hardness{}
	}
	var size float64
	for _, w := range g.indicator {
		size += math.Abs(w)
	}
	n, m := float64(len(g.indicator)), float64(g.pairs)
	return core.Hardness{Connectivity: 2 * m / (n * n), Supermodular: float64(g.negative) / m, Unary: (size / n) / (g.size / m)}
}

// Hardness has the measures of the lowering of a model of tables, and the number of its pairs, without making it. Pairs
// that two tables state count twice. It is not for a model on a grid.
func (w *Pairwise) Hardness() (h core.Hardness, pairs int) {
	type use struct{ table, first, second int }
	e, shared := newEncoding(&w.model.domains), map[use]*cutGraph{}
	whole := cutGraph{indicator: pages.Make[float64](e.ownBits)}
	for k, scope := range w.tables.used() {
		if len(scope) == 0 {
			continue
		}
		key := use{k, w.LabelCount(int(scope[0])), w.LabelCount(int(scope[len(scope)-1]))}
		own := shared[key]
		if own == nil {
			if own = w.graphOf(k, scope); len(shared) < mostSharedGraphs && len(scope) == 2 {
				shared[key] = own
			}
		}
		rest := own.indicator
		for _, u := range scope {
			bits := e.expansion(int(u))
			for k := range bits.bits() {
				whole.indicator[bits.first+k] += rest[k]
			}
			rest = rest[bits.bits():]
		}
		whole.size, whole.pairs, whole.negative = whole.size+own.size, whole.pairs+own.pairs, whole.negative+own.negative
	}
	return whole.hardness(), whole.pairs
}

// mostSharedGraphs caps how many tables are remembered, since most models that have more share none.
const mostSharedGraphs = 1 << 12

// graphOf lowers one table, on bits of its own.
func (w *Pairwise) graphOf(table int, scope []int32) *cutGraph {
	var d domains
	for _, u := range scope {
		d.AddVariable(w.model.Domain(int(u)))
	}
	l := lowering{encoding: newEncoding(&d), limit: func(Size) error { return nil }}
	l.hasOneHot, l.quadratic = true, core.NewBuilder(l.ownBits)
	l.addTable(w.tables.table(table), []int32{0, 1}[:len(scope)])
	g := &cutGraph{indicator: make([]float64, l.ownBits), sign: w.Sign}
	if f, err := l.quadratic.Build(); err == nil { // The lowering itself would report an overflow.
		for t := range termsOf(f) {
			g.addRun(t.u, t.v, cutForm{0.5, 0.5, -0.5}, []float64{t.w})
		}
	}
	return g
}
