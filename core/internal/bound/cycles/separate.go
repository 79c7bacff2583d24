package cycles

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

// A pathFinder is Dijkstra's algorithm on literals. A step is as long as what it
// counts, so a walk from a literal to its opposite that is shorter than 1 is violated.
type pathFinder struct {
	labels []label
	// search numbers the current one. Labels of others are stale.
	search int32
	heap   []reached
	walk   []model.Literal
}

// A label is a node's. Only the nearer of its literals matters, since the other's paths mirror those of a cycle.
type label struct {
	distance float64
	search   int32
	settled  bool
	literal  model.Literal
	previous int32
}

type reached struct {
	distance float64
	node     int32
}

// separate adds violated cycles from every node.
func (s *solver) separate() {
	if s.labels == nil {
		s.labels = make([]label, s.graph.N)
	}
	// Neighbours tend to have nearby numbers, so this order stays in the cache.
	for k, first := 0, s.job.Rand.IntN(s.graph.N); k < s.graph.N; k++ {
		if k%64 == 63 && s.job.Over() || s.job.Poll() {
			return
		}
		s.cyclesFrom(int32((first + k) % s.graph.N))
	}
}

// raiseArcLimit lets searches go twice as far, unless they go as far as they may.
func (s *solver) raiseArcLimit() {
	s.arcLimit = min(2*s.arcLimit, s.highestArcLimit())
}

func (s *solver) highestArcLimit() int { return min(2*len(s.cut), mostArcs*(1+len(s.cut)/s.graph.N)) }

func (s *solver) cyclesFrom(source int32) {
	s.search++
	s.labels[source] = label{search: s.search, literal: model.LiteralOf(source, 0), previous: -1}
	s.heap = append(s.heap[:0], reached{0, source})
	arcs, settled, found, wanted := 0, 0, 0, 1+len(s.adjacency.At(source))/neighboursPerCycle
	for tries := 0; len(s.heap) > 0 && arcs < s.arcLimit+arcsPerNeighbour*len(s.adjacency.At(source)) && tries < triesPerCycle*wanted && found < wanted; {
		u := s.pop()
		at := &s.labels[u]
		if at.settled {
			continue
		}
		at.settled = true
		// The search from a hub takes in the whole graph.
		if settled++; settled%4096 == 0 && s.job.Stopped() {
			break
		}
		// Cycles through a hub are still closed from their other nodes.
		if u != source && len(s.adjacency.At(u)) > s.arcLimit/2 {
			continue
		}
		arcs += len(s.adjacency.At(u))
		for _, arc := range s.adjacency.At(u) {
			cut, next := s.cut[arc.Edge], &s.labels[arc.To]
			if next.search == s.search && next.settled {
				// This step leads to the opposite of the literal that the other path has.
				length := at.distance + next.distance + step(1^(at.literal^next.literal)&1).at(cut)
				if length < 1-leastViolation && found < wanted && tries < triesPerCycle*wanted {
					tries++
					found += int(model.Bit(s.add(s.walkThrough(u, arc.To), 0)))
				}
				continue
			}
			distance := at.distance + 0.5 - math.Abs(cut-0.5) + stepLength
			if distance < 0.5 && (next.search != s.search || distance < next.distance) {
				*next = label{distance, s.search, false, model.LiteralOf(arc.To, at.literal.Opposite()^model.Bit(cut > 0.5)), u}
				s.push(reached{distance, arc.To})
			}
		}
	}
	s.job.Spend(int64(50 + 12*arcs + 300*found))
}

// walkThrough goes from the source to u, and from the mirror image of v back.
func (p *pathFinder) walkThrough(u, v int32) []model.Literal {
	p.walk = p.walk[:0]
	for ; u >= 0; u = p.labels[u].previous {
		p.walk = append(p.walk, p.labels[u].literal)
	}
	slices.Reverse(p.walk)
	for ; v >= 0; v = p.labels[v].previous {
		p.walk = append(p.walk, p.labels[v].literal^1)
	}
	return p.walk
}

func (p *pathFinder) push(r reached) {
	k := len(p.heap)
	p.heap = append(p.heap, r)
	for ; k > 0 && r.distance < p.heap[(k-1)/2].distance; k = (k - 1) / 2 {
		p.heap[k] = p.heap[(k-1)/2]
	}
	p.heap[k] = r
}

func (p *pathFinder) pop() (node int32) {
	last := len(p.heap) - 1
	node, moved, k := p.heap[0].node, p.heap[last], 0
	for child := 1; child < last; child = 2*k + 1 {
		if child+1 < last && p.heap[child+1].distance < p.heap[child].distance {
			child++
		}
		if moved.distance <= p.heap[child].distance {
			break
		}
		p.heap[k], k = p.heap[child], child
	}
	p.heap[k] = moved
	p.heap = p.heap[:last]
	return node
}
