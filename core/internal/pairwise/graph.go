package pairwise

import (
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/internal/pages"
)

const (
	// A band is so wide that a level has about so many of its nodes, and there are at most mostBands.
	bandWidth, mostBands = 16, 256
	// The levels are cut into so many blocks.
	levelBlocks = 24
	// The variables are put into a new order if more than one in so many has neighbours, but none before it.
	fewSources = 16
)

// A graph has its nodes in an order that suits sequential message passing, and gives the same messages as that of the variables.
//
// A node's level is the length of the longest path to it from earlier nodes, which on a grid is its diagonal. Nodes of one level share
// no edge. A band is a run of variables, such as some rows, and is sorted by level. A tile is a block of levels in a band, and
// needs only the tiles before it in both directions.
type graph struct {
	variables []int32
	// The arcs from node u to earlier nodes start at starts[2u], and those to later nodes at starts[2u+1].
	starts                   []int32
	edges, others, arcTables []int32
	weights                  []float64
	degree                   int
	// fronts has the first node of each level in each band, and tiles the first front of each tile, band by band. Both have the end too.
	fronts, tiles []int32
}

func (g *graph) nodes() int { return len(g.variables) }

func (g *graph) arcs(u int32) (first, end int32) { return g.starts[2*u], g.starts[2*u+2] }

// A link is a pair as one of its variables sees it.
type link struct{ other, pair int32 }

// link builds the graph, and reports whether it finished.
func (g *graph) link(n int, pairs []pair, tables []table, paced func(int) bool) bool {
	links := lists.Gather(n, func(add func(int32, link)) {
		for k, p := range pairs {
			add(p.u, link{p.v, int32(k)})
			add(p.v, link{p.u, int32(k)})
		}
	})
	if paced(32 * len(pairs)) {
		return false
	}
	g.arrange(&links)
	if paced(32 * len(pairs)) {
		return false
	}
	nodeOf, edgeOf := make([]int32, n), make([]int32, len(pairs))
	for u, v := range g.variables {
		nodeOf[v] = int32(u)
	}
	g.starts, g.weights = make([]int32, 1, 2*n+1), make([]float64, 0, len(pairs))
	arcs := 2 * len(pairs)
	all := pages.Make[int32](3 * arcs)
	g.edges, g.others, g.arcTables = all[:arcs], all[arcs:2*arcs], all[2*arcs:]
	for u, v := range g.variables {
		around := links.At(v)
		earlier := g.starts[2*u]
		end := earlier + int32(len(around))
		later := end
		for _, l := range around {
			p, other, arc := &pairs[l.pair], nodeOf[l.other], earlier
			if int(other) < u {
				earlier++
			} else {
				later--
				arc, edgeOf[l.pair], g.weights = later, int32(len(g.weights)), append(g.weights, p.weight)
			}
			if g.edges[arc], g.others[arc], g.arcTables[arc] = edgeOf[l.pair], other, p.table; p.u != v {
				g.arcTables[arc] = tables[p.table].transposed
			}
		}
		if g.starts, g.degree = append(g.starts, later, end), max(g.degree, len(around)); paced(16 * len(around)) {
			return false
		}
	}
	return true
}

// arrange sets the variables, fronts and tiles.
func (g *graph) arrange(links *lists.Of[link]) {
	n := len(links.Start) - 1
	order := make([]int32, n)
	for v := range order {
		order[v] = int32(v)
	}
	levels, sources := levelsOf(links, order)
	if sources > 1+n/fewSources {
		// A search from where the first one ended starts at a border.
		order = breadthFirst(links, order)
		slices.Reverse(order)
		order = breadthFirst(links, order)
		levels, _ = levelsOf(links, order)
	}
	count := int(slices.Max(levels))
	bands := min(max(1, n/count/bandWidth), mostBands)
	g.variables = make([]int32, n)
	ends := make([]int32, count+1)
	for band := range bands {
		first, end := band*n/bands, (band+1)*n/bands
		for _, v := range order[first:end] {
			ends[levels[v]]++
		}
		next := int32(first)
		for level, size := range ends[1:] {
			for len(g.tiles) <= band*levelBlocks+level*levelBlocks/count {
				g.tiles = append(g.tiles, int32(len(g.fronts)))
			}
			if ends[level+1] = next; size > 0 {
				g.fronts, next = append(g.fronts, next), next+size
			}
		}
		for _, v := range order[first:end] {
			g.variables[ends[levels[v]]] = v
			ends[levels[v]]++
		}
		clear(ends)
	}
	for len(g.tiles) <= bands*levelBlocks {
		g.tiles = append(g.tiles, int32(len(g.fronts)))
	}
	g.fronts = append(g.fronts, int32(n))
}

// levelsOf counts from 1. The sources are the variables that come before all of their neighbours.
func levelsOf(links *lists.Of[link], order []int32) (levels []int32, sources int) {
	levels = make([]int32, len(order))
	for _, v := range order {
		var highest int32
		for _, l := range links.At(v) {
			highest = max(highest, levels[l.other])
		}
		levels[v], sources = highest+1, sources+mark(highest == 0 && len(links.At(v)) > 0)
	}
	return levels, sources
}

func breadthFirst(links *lists.Of[link], roots []int32) []int32 {
	order, seen := make([]int32, 0, len(roots)), make([]bool, len(roots))
	for _, root := range roots {
		if seen[root] {
			continue
		}
		seen[root], order = true, append(order, root)
		for k := len(order) - 1; k < len(order); k++ {
			for _, l := range links.At(order[k]) {
				if !seen[l.other] {
					seen[l.other], order = true, append(order, l.other)
				}
			}
		}
	}
	return order
}
