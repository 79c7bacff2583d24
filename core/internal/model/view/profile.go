package view

import (
	"math"

	"qpbf/internal/exact"
)

// A Profile sums up the edges at each variable.
type Profile struct {
	Nodes []Node
	// Supermodular counts the negative edges.
	Supermodular int
}

// A Node is one variable's entry in a [Profile].
type Node struct {
	// Indicator is the capacity of its edge to the indicator, rounded.
	Indicator float64
	// Load adds up the sizes of its other edges.
	Load float64
	// heaviest is a size, whose bits compare faster than it does.
	heaviest uint64
	Degree   int32
}

// Heaviest is the size of its largest edge to another variable.
func (n *Node) Heaviest() float64 { return math.Float64frombits(n.heaviest) }

// Reaches reports whether an edge weighs at least the given share of the heaviest at one of its ends.
func (p *Profile) Reaches(u int, v int32, capacity, share float64) bool {
	size := math.Abs(capacity)
	return size >= share*p.Nodes[u].Heaviest() || size >= share*p.Nodes[v].Heaviest()
}

// Guidance is the mean over the variables of the indicator edge's share of all their edges.
func (p *Profile) Guidance() (mean float64) {
	for _, node := range p.Nodes {
		if indicator := math.Abs(node.Indicator); indicator != 0 {
			mean += indicator / (indicator + node.Load) / float64(len(p.Nodes))
		}
	}
	return mean
}

// Profile costs one pass over the pairs the first time. The caller must not change it.
func (g *Graph) Profile(stopped func() bool) *Profile {
	g.lock.Lock()
	defer g.lock.Unlock()
	if g.profile != nil {
		return g.profile
	}
	p, linear := &Profile{Nodes: make([]Node, g.N())}, g.Linear()
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		p.addRow(u, others, weights, g.toCapacity)
		// Until here, Indicator has summed the capacities at u.
		p.Nodes[u].Indicator = linear[u] + float64(p.Nodes[u].Indicator*(g.toEnds/g.toCapacity))
	}
	if !stopped() {
		g.profile = p
	}
	return g.profile
}

func (p *Profile) addRow(u int, others []int32, weights []float64, toCapacity float64) {
	nodes, negative := p.Nodes, 0
	sum, load, heaviest := nodes[u].Indicator, nodes[u].Load, nodes[u].heaviest
	others = others[:len(weights)]
	for k, w := range weights {
		c := float64(w * toCapacity)
		other, size := &nodes[others[k]], math.Abs(c)
		negative += int(math.Float64bits(c) >> 63)
		sum, load, heaviest = sum+c, load+size, max(heaviest, math.Float64bits(size))
		other.Indicator += c
		other.Load += size
		other.heaviest = max(other.heaviest, math.Float64bits(size))
		other.Degree++
	}
	nodes[u] = Node{sum, load, heaviest, nodes[u].Degree + int32(len(weights))}
	p.Supermodular += negative
}

// Indicators has the indicator edges to about 106 bits, for the solvers that
// prove things. With them and [Graph.Capacity], the graph is within lost of the
// function at every labeling, and lost is nearly always 0.
func (g *Graph) Indicators(stopped func() bool) (indicators []exact.Running, lost float64) {
	indicators = make([]exact.Running, g.N())
	for u, a := range g.Linear() {
		indicators[u].High = a
	}
	if g.toEnds == 0 {
		return indicators, 0
	}
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			end := float64(weights[k] * g.toEnds)
			// Halving rounds only the very smallest numbers.
			lost += indicators[u].Add(end) + indicators[v].Add(end) + math.Abs(weights[k]-2*end)
		}
	}
	if stopped() {
		return nil, 0
	}
	// Doubling covers the rounding of this sum itself.
	return indicators, 2 * lost
}
