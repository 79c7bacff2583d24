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

// A junction has the first two links at a variable, and counts all.
type junction struct {
	links [2]link
	count int
}

func (j *junction) add(l link) {
	if j.count++; j.count <= len(j.links) {
		j.links[j.count-1] = l
	}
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
func linksOf(g *view.Graph, share float64, linked func(u, v int32, size float64) bool, stopped func() bool) []junction {
	links, check := make([]junction, g.N()), firstCheck
	var reached, forks int
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			if coupling := g.Coupling(weights[k]); links[u].count <= 2 && linked(int32(u), v, math.Abs(coupling)) {
				links[u].add(link{v, coupling})
				links[v].add(link{int32(u), coupling})
			}
		}
		reached, forks = reached+bit(links[u].count > 0), forks+bit(links[u].count > 2)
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
func pinnedPaths(links []junction, nodes []view.Node) (chains []chain) {
	var members, linked int
	for u := range int32(len(links)) {
		if linked += bit(links[u].count > 0); links[u].count != 1 {
			continue
		}
		if c := pathFrom(u, links); c.literals != nil && u < c.literals[len(c.literals)-1].Variable() && c.orient(nodes) {
			chains, members = append(chains, c), members+len(c.literals)
		}
	}
	if len(chains) < 2 || 4*members < 3*linked {
		return nil
	}
	return chains
}

// pathFrom turns the literals so that the links attract. It has none if it forks, or is too long.
func pathFrom(end int32, links []junction) chain {
	c, next := chain{[]model.Literal{model.LiteralOf(end, 0)}, math.Inf(1)}, links[end].links[0]
	for len(c.literals) < longestChain {
		last, onward := c.literals[len(c.literals)-1], links[next.other]
		c.literals = append(c.literals, model.LiteralOf(next.other, last.Opposite()^1^model.Negative(next.coupling)))
		switch c.penalty = min(c.penalty, math.Abs(next.coupling)); onward.count {
		case 1:
			return c
		case 2:
			next = onward.links[bit(onward.links[0].other == last.Variable())]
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
