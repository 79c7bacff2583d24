package semidefinite

import (
	"cmp"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model"
)

// A separator finds cliques whose vectors add up to a length below 1, by local search.
type separator struct {
	// cosines has the inner products of each node's vector with all others, in so many blocks.
	cosines []kernel.Vector
	blocks  int
	// members are those of the clique in hand. products has the inner products of their sum, and square is its own.
	members           []kernel.Link
	products, without []kernel.Vector
	square            float32
	tags              []int32

	known map[uint64]bool
	found []violation
}

type violation struct {
	square  float32
	length  int
	members [longestClique]kernel.Link
}

func entry(row []kernel.Vector, u int32) float32 {
	return row[uint32(u)/kernel.Rank][uint32(u)%kernel.Rank]
}

func (p *separator) row(u int32) []kernel.Vector { return p.cosines[int(u)*p.blocks:][:p.blocks] }

func (p *separator) tabulate(vectors []kernel.Vector) {
	n := len(vectors)
	p.blocks = (n + kernel.Rank - 1) / kernel.Rank
	p.cosines, p.products, p.without = resized(p.cosines, n*p.blocks), resized(p.products, p.blocks), resized(p.without, p.blocks)
	columns, ends, links := make([]kernel.Vector, kernel.Rank*p.blocks), make([]int32, p.blocks), make([]kernel.Link, kernel.Rank*p.blocks)
	p.tags = slices.Repeat([]int32{kernel.Closed}, kernel.Rank*p.blocks)
	for u := range vectors {
		p.tags[u], ends[u/kernel.Rank] = int32(u), int32(u|(kernel.Rank-1)+1)
		for k, value := range &vectors[u] {
			columns[u&^(kernel.Rank-1)+k][u%kernel.Rank] = value
		}
	}
	for u := range vectors {
		for k := range links {
			links[k] = kernel.Link{Node: int32(k), Weight: vectors[u][k%kernel.Rank]}
		}
		kernel.Combine(p.row(int32(u)), columns, ends, links, 0)
	}
}

// add returns the best node to add next.
func (p *separator) add(member kernel.Link) (next int32) {
	p.square += float32(member.Weight * (member.Weight + 2*entry(p.products, member.Node)))
	p.members = append(p.members, member)
	p.tags[member.Node] |= kernel.Closed
	return kernel.Peak(p.products, p.products, p.row(member.Node), member.Weight, p.tags)
}

func (p *separator) against(u int32, products []kernel.Vector) kernel.Link {
	return kernel.Link{Node: u, Weight: spin(model.Bit(entry(products, u) > 0))}
}

func (p *separator) empty() {
	for _, member := range p.members {
		p.tags[member.Node] = member.Node
	}
	clear(p.products)
	p.members, p.square = p.members[:0], 0
}

// improve replaces members, one at a time, until a round changes none. It returns the steps.
func (p *separator) improve(from int) (steps int) {
	for k, unchanged := from, 0; unchanged < len(p.members) && steps < 4*len(p.members); k, steps = k+1, steps+1 {
		member := &p.members[k%len(p.members)]
		best := kernel.Peak(p.without, p.products, p.row(member.Node), -member.Weight, p.tags)
		gain := abs(entry(p.without, best)) + float32(member.Weight*entry(p.without, member.Node))
		unchanged++
		if gain > 1e-3 && abs(member.Weight) == 1 {
			p.tags[member.Node], p.tags[best] = member.Node, best|kernel.Closed
			*member, p.square, unchanged = p.against(best, p.without), p.square-2*gain, 1
			kernel.AddScaled(p.products, p.without, p.row(best), member.Weight)
		}
	}
	return steps
}

func (p *separator) note() {
	if p.square > 1-leastViolation {
		return
	}
	if key := fingerprint(p.members); !p.known[key] {
		p.known[key], p.found = true, append(p.found, violation{square: p.square, length: len(p.members)})
		copy(p.found[len(p.found)-1].members[:], p.members)
	}
}

// separate adds the most violated cliques that it finds. It looks beyond triangles only if it may extend them.
func (s *solver) separate(extend bool) {
	p := &s.separator
	p.tabulate(s.vectors)
	p.members, p.found = p.members[:0], p.found[:0]
	if p.known == nil {
		p.known = map[uint64]bool{}
	}
	clear(p.known)
	for _, links := range s.cliques.all() {
		p.known[fingerprint(links)] = true
	}
	steps := s.findTriangles()
	if extend {
		steps += s.extendCliques()
	}
	slices.SortFunc(p.found, func(a, b violation) int {
		return cmp.Compare((a.square-1)/float32(a.length), (b.square-1)/float32(b.length))
	})
	added := min(len(p.found), mostAdded*s.n)
	for _, v := range p.found[:added] {
		s.cliques.add(clique(0), v.members[:v.length])
	}
	s.job.Spend(int64(steps*(12+2*p.blocks) + 2*s.n*s.n + 150*len(p.found)))
}

// findTriangles completes pairs that are drawn at random, half of them from the edges.
func (s *solver) findTriangles() (steps int) {
	p, rng := &s.separator, s.job.Rand
	for ; steps < triangleTries*s.n; steps++ {
		u, v := rng.Int32N(int32(s.n)), rng.Int32N(int32(s.n))
		if steps%2 == 0 && len(s.graph.Edges) > 0 {
			e := s.graph.Edges[rng.IntN(len(s.graph.Edges))]
			u, v = e.U, e.V
		}
		if u != v {
			p.empty()
			p.add(kernel.Link{Node: u, Weight: 1})
			p.add(p.against(p.add(p.against(v, p.products)), p.products))
			p.note()
		}
	}
	p.empty()
	return 3 * steps
}

// extendCliques starts from cliques that bind, as they are or with two more members.
func (s *solver) extendCliques() (steps int) {
	p, rng := &s.separator, s.job.Rand
	chance := extensionTries * float64(s.n) / float64(1+len(s.cliques.constraints))
	for _, links := range s.cliques.all() {
		for left := chance; left > rng.Float64(); left-- {
			p.empty()
			for _, member := range links {
				p.add(member)
			}
			u := rng.Int32N(int32(s.n))
			if p.tags[u] < 0 || len(links) >= s.n-2 {
				continue
			}
			if len(links)+2 <= longestClique && rng.IntN(2) == 0 {
				p.add(p.against(p.add(p.against(u, p.products)), p.products))
			}
			steps += 2*len(links) + p.improve(rng.IntN(len(links)))
			p.note()
		}
	}
	p.empty()
	return steps
}

func abs(value float32) float32 { return max(value, -value) }
