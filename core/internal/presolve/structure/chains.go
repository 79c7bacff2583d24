package structure

import (
	"math"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

const (
	// A longer chain is more likely a line of an image.
	longestChain = 256
	// The weight that links share is sought at so many variables, among the pairs of at least lightestLink of their heaviest.
	sampledEnds, lightestLink = 8, 0.25
	// Links of one weight must reach one in sharedCover of the variables, and other links all but one in heavyMisses. One in mostForks may have too many.
	sharedCover, heavyMisses, mostForks = 3, 8, 16
	// Those shares are checked after firstCheck variables, and each time that they have doubled.
	firstCheck = 64
	// Each end of a chain is pinned by at least this share of a link's coupling.
	leastPinning = 0.125
)

// A chain has literals of which each may be 1 only if the one before it is. The place where they turn to 0, a domain wall, is a label (Chancellor 2019).
type chain struct {
	literals []model.Literal
	// penalty is the coupling of its lightest link.
	penalty float64
}

// A link is a pair of a chain, as one end sees it.
type link struct {
	other    int32
	coupling float64
}

// findChains looks for paths of heavy pairs whose two ends are pinned to opposite labels. Their links have one weight
// that no variable has more than twice, or else they are the heaviest at their variables. Most functions are ruled out after a few rows.
func findChains(g *view.Graph, stopped func() bool) []chain {
	profile := g.Profile(stopped)
	if profile == nil {
		return nil
	}
	if shared := sharedWeight(g, profile.Nodes); shared > 0 {
		links := linksOf(g, 1.0/sharedCover, func(_, _ int32, size float64) bool { return near(size, shared, 1e-9) }, stopped)
		if chains := pinnedPaths(links, profile.Nodes); chains != nil {
			return chains
		}
	}
	for _, share := range [2]float64{1 - 1e-9, 1 - noiseShare} {
		links := linksOf(g, 1-1.0/heavyMisses, func(u, v int32, size float64) bool {
			return size >= 2*share*profile.Nodes[u].Heaviest() && size >= 2*share*profile.Nodes[v].Heaviest()
		}, stopped)
		if chains := pinnedPaths(links, profile.Nodes); chains != nil {
			return chains
		}
	}
	return nil
}

// sharedWeight is the size of coupling that most of the first variables have once or twice, or 0. Their rows are nearly complete.
func sharedWeight(g *view.Graph, nodes []view.Node) (shared float64) {
	var rare []float64
	for u := range min(sampledEnds, g.N()) {
		var sizes []float64
		_, weights := g.Row(u)
		for _, w := range weights {
			if size := math.Abs(g.Coupling(w)); size >= 2*lightestLink*nodes[u].Heaviest() {
				sizes = append(sizes, size)
			}
		}
		for size, count := range repeatsAbove(0, sizes) {
			if count <= 2 {
				rare = append(rare, size)
			}
		}
	}
	most := sampledEnds / sharedCover
	for size, count := range repeatsAbove(0, rare) {
		if count >= most {
			shared, most = size, count
		}
	}
	return shared
}

// linksOf lists the pairs at each variable that pass a test. It is nil if too many have more than two, or less than a share have any.
func linksOf(g *view.Graph, share float64, linked func(u, v int32, size float64) bool, stopped func() bool) map[int32][]link {
	links, check := map[int32][]link{}, firstCheck
	var reached, forks int
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			if coupling := g.Coupling(weights[k]); len(links[int32(u)]) <= 2 && linked(int32(u), v, math.Abs(coupling)) {
				links[int32(u)], links[v] = append(links[int32(u)], link{v, coupling}), append(links[v], link{int32(u), coupling})
			}
		}
		reached, forks = reached+bit(len(links[int32(u)]) > 0), forks+bit(len(links[int32(u)]) > 2)
		if seen := u + 1; seen == check || seen == g.N() {
			// A part of the variables is only a sample, so it gets some slack.
			if check *= 2; mostForks*forks > seen || float64(reached) < share*float64(seen)*(1-noiseShare*float64(bit(seen < g.N()))) {
				return nil
			}
		}
	}
	if stopped() {
		return nil
	}
	return links
}

// pinnedPaths is nil unless most of the linked variables are in chains.
func pinnedPaths(links map[int32][]link, nodes []view.Node) (chains []chain) {
	members := 0
	for u := int32(0); len(links) > 0 && int(u) < len(nodes); u++ {
		if len(links[u]) != 1 {
			continue
		}
		if c := pathFrom(u, links); c.literals != nil && u < c.literals[len(c.literals)-1].Variable() && c.orient(nodes) {
			chains, members = append(chains, c), members+len(c.literals)
		}
	}
	if len(chains) < 2 || 4*members < 3*len(links) {
		return nil
	}
	return chains
}

// pathFrom turns the literals so that the links attract. It has none if it forks, or is too long.
func pathFrom(end int32, links map[int32][]link) chain {
	c, next := chain{[]model.Literal{model.LiteralOf(end, 0)}, math.Inf(1)}, links[end][0]
	for len(c.literals) < longestChain {
		last, onward := c.literals[len(c.literals)-1], links[next.other]
		c.literals = append(c.literals, model.LiteralOf(next.other, last.Opposite()^1^model.Negative(next.coupling)))
		switch c.penalty = min(c.penalty, math.Abs(next.coupling)); len(onward) {
		case 1:
			return c
		case 2:
			next = onward[bit(onward[0].other == last.Variable())]
		default:
			return chain{}
		}
	}
	return chain{}
}

// orient turns the chain so that its first literal is pinned to 1 and its last to 0, and reports whether they are.
// A chain that only makes copies of a variable, as in a minor embedding, has no such ends.
func (c chain) orient(nodes []view.Node) bool {
	pulls := make([]float64, len(c.literals))
	for k, l := range c.literals {
		pulls[k] = l.Sign() * nodes[l.Variable()].Indicator
	}
	first, last := pulls[0], pulls[len(pulls)-1]
	middle := (first + last) / 2
	if len(pulls) > 3 {
		middle = median(pulls[1 : len(pulls)-1])
	}
	for k := range c.literals {
		c.literals[k] = c.literals[k].Flipped(model.Bit(first > last))
	}
	least := leastPinning * c.penalty
	return math.Abs(last-first) >= 4*least && min(first, last) <= middle-least && max(first, last) >= middle+least
}

// rows forbid each link's 0 before 1, and products are their penalties.
func (c chain) rows() (rows []model.Row, products []product) {
	for k, l := range c.literals[1:] {
		before := c.literals[k].Not()
		rows = append(rows, model.Row{Constraint: model.Counting(math.Inf(-1), 1, before, l), Penalty: c.penalty})
		products = append(products, product{before, l, c.penalty})
	}
	return rows, products
}
