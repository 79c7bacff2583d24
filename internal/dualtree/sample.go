package dualtree

import "math"

const (
	// A pair of nodes is split while it is due more than so many draws.
	mostDraws = 24
	// Parts are the pairs of the nodes at this depth.
	partDepth = 4
	// Farthest is the squared distance from which a kernel counts as 0. It is then below 1e-200, so that no product with it underflows.
	Farthest = 922
)

// A Part is the pairs between two nodes, or within one. The zero value has all pairs.
type Part struct{ a, b int32 }

// Parts divides the pairs, for several threads.
func (t *Tree) Parts() (parts []Part) {
	var tops []int32
	var descend func(k int32, depth int)
	descend = func(k int32, depth int) {
		if right := t.nodes[k].right; right != 0 && depth < partDepth {
			descend(k+1, depth+1)
			descend(right, depth+1)
			return
		}
		tops = append(tops, k)
		for _, other := range tops {
			parts = append(parts, Part{other, k})
		}
	}
	descend(0, 0)
	return parts
}

// Shared has, for each node, the label that all its points have, or -1. The labels are in the tree's order.
func (t *Tree) Shared(labels []int32) []int32 {
	shared := make([]int32, len(t.nodes))
	for k := len(shared) - 1; k >= 0; k-- {
		n := t.nodes[k]
		among := labels[n.from:n.to]
		if n.right != 0 {
			among = []int32{shared[k+1], shared[n.right]}
		}
		var differ int32
		for _, label := range among {
			differ |= label ^ among[0]
		}
		if shared[k] = -1; differ == 0 && len(among) > 0 {
			shared[k] = among[0]
		}
	}
	return shared
}

// A Sampler draws pairs of different points, in no order. Which ones depends only on the tree, the part and the step.
type Sampler struct {
	*Tree
	// Step is the most that one draw may stand for: its kernel times its count. Heavier pairs are all taken.
	Step float64
	// Moments, unless they are nil, replace the bound on a kernel with a guess. In many dimensions
	// that puts far more draws where they count, but some may then stand for more than a step.
	Moments Moments
	// Skip, unless it is nil, tells two nodes between which no pair matters.
	Skip func(a, b int32) bool
	// Take gets two places in the tree's order, and how many pairs they stand for. That is 1 only where none is left out.
	Take    func(i, j int32, count float64)
	Stopped func() bool
	// Work counts the pairs of points and of nodes that were looked at. Bound is at least the sum of the kernel wherever pairs were left out.
	Work  int
	Bound float64
	poller
}

// Sample reports whether it finished before it was stopped.
func (s *Sampler) Sample(part Part) (finished bool) {
	s.stopped = s.Stopped
	if len(s.Order) > 1 {
		s.visit(part.a, part.b)
	}
	return !s.ended
}

func (s *Sampler) spend(pairs int) (ended bool) {
	s.Work += pairs
	return s.after(pairs * (16 + s.dimensions))
}

func (s *Sampler) visit(a, b int32) {
	if s.spend(1) || s.Skip != nil && s.Skip(a, b) {
		return
	}
	first, second := s.nodes[a], s.nodes[b]
	pairs, peak := float64(first.size())*float64(second.size()), 1.0
	if a == b {
		pairs /= 2
	} else {
		peak = s.peak(a, b)
	}
	if s.Moments != nil && peak > 0 {
		peak = s.guess(a, b, peak)
	}
	switch due := pairs * peak / s.Step; {
	case peak == 0:
	case due > mostDraws && a == b && first.right != 0:
		s.visit(a+1, a+1)
		s.visit(a+1, first.right)
		s.visit(first.right, first.right)
	case due > mostDraws && first.right != 0 && first.size() >= second.size():
		s.visit(a+1, b)
		s.visit(first.right, b)
	case due > mostDraws && second.right != 0:
		s.visit(a, b+1)
		s.visit(a, second.right)
	case 2*peak >= s.Step && due > mostDraws || peak >= s.Step:
		s.takeAll(first, second)
	default:
		s.Bound += float64(pairs * peak)
		s.draw(first, second, uint64(a)<<32|uint64(b), due, s.Step/peak)
	}
}

func (s *Sampler) takeAll(first, second node) {
	for i := first.from; i < first.to; i++ {
		from := max(second.from, i+1)
		for j := from; j < second.to; j++ {
			s.Take(i, j, 1)
		}
		s.spend(int(second.to - from))
	}
}

// draw takes due pairs on average, at even steps through the first node.
func (s *Sampler) draw(first, second node, seed uint64, due, count float64) {
	state := mix(seed)
	spacing := float64(first.size()) / due
	for at := float64(state>>11) / (1 << 53); at < due; at++ {
		state = state*6364136223846793005 + 1442695040888963407
		i, j := min(first.from+int32(at*spacing), first.to-1), second.from+int32(state>>32*uint64(second.size())>>32)
		if i != j {
			s.Take(i, j, count)
		}
	}
	s.spend(int(due))
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// peak is the kernel at the distance between two boxes.
func (t *Tree) peak(a, b int32) float64 {
	aLow, aHigh := t.box(a)
	bLow, bHigh := t.box(b)
	var square float64
	for j := range aLow {
		before, after := aLow[j]-bHigh[j], bLow[j]-aHigh[j]
		twice := (before + math.Abs(before)) + (after + math.Abs(after))
		square += float64(twice * twice)
	}
	return bell(square / 4)
}

// Kernel is that of the points at two places in the tree's order, to seven digits.
func (t *Tree) Kernel(i, j int32) float64 {
	var square float64
	other := t.point(t.Order[j])
	for k, f := range t.point(t.Order[i]) {
		apart := f - other[k]
		square += float64(apart * apart)
	}
	return bell(square)
}

// bell is exp(-square/2), as a power of two times a short series.
func bell(square float64) float64 {
	if square >= Farthest {
		return 0
	}
	halvings := int64(float64(square*(math.Log2E/2)) + 0.5)
	r := float64(float64(halvings)*math.Ln2) - float64(square*0.5)
	r2 := float64(r * r)
	high := (1.0/24 + float64(r*(1.0/120))) + float64(r2*(1.0/720))
	series := (1 + r) + float64(r2*((0.5+float64(r*(1.0/6)))+float64(r2*high)))
	return series * math.Float64frombits(uint64(1023-halvings)<<52)
}
