package reduce

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

// headroom is the bits left free above the total of the weights, for sums and multipliers.
const headroom = 6

// A fixedPoint takes terms, and hands them on as edges whose weights are 128-bit multiples of 2^exponent.
type fixedPoint struct {
	addEdge  func(u, v int32, w exact.Wide)
	exponent int
	// truncated counts the terms that had bits below that.
	truncated int
}

// newFixedPoint makes room for weights whose sizes add up to total.
func newFixedPoint(total float64, addEdge func(u, v int32, w exact.Wide)) *fixedPoint {
	_, top := math.Frexp(total)
	return &fixedPoint{addEdge: addEdge, exponent: max(top+headroom-127, -1074)}
}

func (f *fixedPoint) wide(w float64, exponent int) exact.Wide {
	value, lossless := exact.ToWide(w, exponent)
	f.truncated += int(model.Bit(!lossless))
	return value
}

// truncation bounds what was lost of the function, at any labeling.
func (f *fixedPoint) truncation() float64 { return math.Ldexp(float64(2*f.truncated), f.exponent) }

func (f *fixedPoint) AddLinear(u int, w float64) { f.AddCut(u, model.None, w) }
func (f *fixedPoint) AddCut(u, v int, w float64) {
	f.addEdge(int32(u), int32(v), f.wide(w, f.exponent))
}

func (f *fixedPoint) AddProduct(u, v int, w float64) {
	half := f.wide(w, f.exponent+1)
	f.addEdge(int32(u), model.None, half)
	f.addEdge(int32(v), model.None, half)
	f.addEdge(int32(u), int32(v), half.Neg())
}

// A graph is a function in cut form that can be edited without rounding. The node none is the indicator.
type graph struct {
	*fixedPoint
	constant exact.Wide
	nodes    []graphNode
	// edges holds parallel and dead edges until links tidies them. The first is unused.
	edges []graphEdge
}

type graphNode struct {
	indicator exact.Wide
	first     int32 // its list of edges
	degree    int32 // its live edges, parallel ones included
	seenAt    int32 // scratch for links: an edge that leads here
	removed   bool
	queued    bool
}

type graphEdge struct {
	weight     exact.Wide // zero when dead
	ends, next [2]int32
}

// A link is an edge as one of its ends sees it.
type link struct {
	to     int32
	weight exact.Wide
}

func newGraph(n, m int, total float64) *graph {
	g := &graph{nodes: make([]graphNode, n), edges: make([]graphEdge, 1, m+1)}
	g.fixedPoint = newFixedPoint(total, g.add)
	return g
}

// add adds w when u and v differ.
func (g *graph) add(u, v int32, w exact.Wide) {
	switch {
	case u == v || w.IsZero():
	case u == model.None || v == model.None:
		node := &g.nodes[max(u, v)]
		node.indicator = node.indicator.Add(w)
	default:
		a, b, index := &g.nodes[u], &g.nodes[v], int32(len(g.edges))
		g.edges = append(g.edges, graphEdge{weight: w, ends: [2]int32{u, v}, next: [2]int32{a.first, b.first}})
		a.first, b.first = index, index
		a.degree++
		b.degree++
	}
}

// addBetween adds w when two literals differ.
func (g *graph) addBetween(a, b model.Literal, w exact.Wide) {
	if a.Opposite() != b.Opposite() {
		g.constant, w = g.constant.Add(w), w.Neg()
	}
	g.add(a.Variable(), b.Variable(), w)
}

func (g *graph) kill(e *graphEdge) {
	e.weight = exact.Wide{}
	g.nodes[e.ends[0]].degree--
	g.nodes[e.ends[1]].degree--
}

// eachEdge visits the live edges at u, and unlinks the dead ones.
func (g *graph) eachEdge(u int32, visit func(index, other int32)) {
	for at := &g.nodes[u].first; *at != 0; {
		e := &g.edges[*at]
		side := model.Bit(e.ends[1] == u)
		if e.weight.IsZero() {
			*at = e.next[side]
			continue
		}
		visit(*at, e.ends[1-side])
		at = &e.next[side]
	}
}

// links merges the parallel edges at u, and lists what is left in buffer, with
// the indicator edge last.
func (g *graph) links(u int32, buffer []link) []link {
	g.eachEdge(u, func(index, other int32) {
		seenAt := &g.nodes[other].seenAt
		first := &g.edges[*seenAt]
		if *seenAt == index || first.weight.IsZero() || first.ends[0] != u && first.ends[1] != u {
			*seenAt = index
			return
		}
		first.weight = first.weight.Add(g.edges[index].weight)
		g.kill(&g.edges[index])
		if first.weight.IsZero() {
			g.kill(first)
		}
	})
	buffer = buffer[:0]
	g.eachEdge(u, func(index, other int32) { buffer = append(buffer, link{other, g.edges[index].weight}) })
	if w := g.nodes[u].indicator; !w.IsZero() {
		buffer = append(buffer, link{model.None, w})
	}
	return buffer
}

// function rounds what is left of the graph, without its constant. It returns
// the node for each variable, and a bound on the rounding.
func (g *graph) function(stopped func() bool) (f *core.Function, nodes []int32, slack float64, err error) {
	variable := make([]int, len(g.nodes))
	for u := range g.nodes {
		if !g.nodes[u].removed {
			variable[u], nodes = len(nodes), append(nodes, int32(u))
		}
	}
	b := core.NewBuilder(len(nodes))
	round := func(w exact.Wide) float64 {
		var sum exact.Running
		for _, piece := range w.Pieces(g.exponent) {
			slack += sum.Add(piece)
		}
		slack += math.Abs(sum.Low)
		return sum.High
	}
	var links []link
	for u, node := range nodes {
		if u%pollEvery == 0 && stopped() {
			return nil, nil, 0, nil
		}
		// Pairs in order save the builder a sort that could not be interrupted.
		links = g.links(node, links)
		slices.SortFunc(links, func(a, b link) int { return cmp.Compare(a.to, b.to) })
		for _, l := range links {
			if l.to == model.None {
				b.AddLinear(u, round(l.weight))
			} else if l.to > node {
				b.AddCut(u, variable[l.to], round(l.weight))
			}
		}
	}
	f, err = b.Build()
	// The builder got each term once, and so rounds none. Doubling covers the rounding of the slack itself.
	return f, nodes, 2 * slack, err
}
