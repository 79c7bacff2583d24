package view

import "qpbf/internal/pages"

// An Adjacency lists each pair at both of its ends. It takes 12 bytes a pair
// beside the function, which already has each pair at its lower end.
type Adjacency struct {
	*Graph
	start  []int
	lower  []int32
	weight []float64
}

// A Side is some of a variable's neighbours, in ascending order, and the stored weights of those pairs.
type Side struct {
	Others  []int32
	Weights []float64
}

// Adjacency costs one pass over the pairs.
func (g *Graph) Adjacency(stopped func() bool) *Adjacency {
	profile := g.Profile(stopped)
	if profile == nil {
		return nil
	}
	a := &Adjacency{Graph: g, start: make([]int, g.N()+2), lower: pages.Make[int32](g.M()), weight: pages.Make[float64](g.M())}
	// Each row's start is kept one place up, where filling the row moves it to its end.
	for u := range profile.Nodes {
		higher, _ := g.Row(u)
		a.start[u+2] = a.start[u+1] + int(profile.Nodes[u].Degree) - len(higher)
	}
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			at := &a.start[v+1]
			a.lower[*at], a.weight[*at] = int32(u), weights[k]
			*at++
		}
	}
	if stopped() {
		return nil
	}
	return a
}

// Sides has the neighbours below u, and those above it. The caller must not change them.
func (a *Adjacency) Sides(u int) [2]Side {
	from, to := a.start[u], a.start[u+1]
	others, weights := a.Row(u)
	return [2]Side{{a.lower[from:to], a.weight[from:to]}, {others, weights}}
}
