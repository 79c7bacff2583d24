// Package dualtree samples the pairs of some points by the Gaussian kernel exp(-‖f[p] - f[q]‖²/2), in any dimension.
//
// It walks over pairs of nodes of a k-d tree (Gray and Moore 2001), and draws from each in proportion to an upper
// bound on its kernel. Weighted sums over the sample are unbiased, and the same on every processor.
package dualtree

import "math"

const (
	// A leaf has at most leafSize points.
	leafSize = 32
	// A node is split as so many of its points suggest.
	witnesses = 12
	// From deepest on, nodes are split into halves as they stand, so that no spacing of points makes the tree a chain.
	deepest = 48
	// pollWork is about the nanoseconds between two polls.
	pollWork = 1 << 18
)

// A Tree is a k-d tree. It does not change once it is built.
type Tree struct {
	// Order lists the points so that those of each node are together.
	Order      []int32
	features   []float64
	dimensions int
	nodes      []node
	// boxes has the least and the greatest value of each feature, for each node.
	boxes []float64
}

// A node has the points Order[from:to]. Its children are the next node and right, which is 0 in a leaf.
type node struct{ from, to, right int32 }

func (n node) size() int { return int(n.to - n.from) }

type poller struct {
	stopped func() bool
	since   int
	ended   bool
}

func (p *poller) after(work int) bool {
	if p.since += work; p.since >= pollWork && !p.ended && p.stopped != nil {
		p.since, p.ended = 0, p.stopped()
	}
	return p.ended
}

// New keeps the features, of which those of each of the n points are together. It is nil if it was stopped, and stopped may be nil.
func New(features []float64, n int, stopped func() bool) *Tree {
	t := &Tree{Order: make([]int32, n), features: features, dimensions: len(features) / max(1, n)}
	for p := range t.Order {
		t.Order[p] = int32(p)
	}
	likely := 4*n/leafSize + 1
	t.nodes, t.boxes = make([]node, 0, likely), make([]float64, 0, likely*2*t.dimensions)
	b := builder{t, make([]int32, n), poller{stopped: stopped}}
	if b.grow(0, n, 0); b.ended {
		return nil
	}
	return t
}

func (t *Tree) point(p int32) []float64 { return t.features[int(p)*t.dimensions:][:t.dimensions] }

func (t *Tree) box(k int32) (low, high []float64) {
	both := t.boxes[int(k)*2*t.dimensions:][:2*t.dimensions]
	return both[:t.dimensions], both[t.dimensions:]
}

type builder struct {
	*Tree
	spare []int32
	poller
}

func (b *builder) grow(from, to, depth int) {
	k, points := int32(len(b.nodes)), b.Order[from:to]
	b.nodes, b.boxes = append(b.nodes, node{from: int32(from), to: int32(to)}), append(b.boxes, make([]float64, 2*b.dimensions)...)
	if b.after(3*len(points) + 64*b.dimensions) {
		return
	}
	if len(points) <= leafSize {
		low, high := b.box(k)
		for j := range low {
			low[j], high[j] = b.extent(points, j, 1)
		}
		return
	}
	below := 0
	if depth < deepest && b.dimensions > 0 {
		below = b.split(points)
	}
	if below == 0 || below == len(points) {
		below = len(points) / 2
	}
	b.grow(from, from+below, depth+1)
	right := int32(len(b.nodes))
	b.nodes[k].right = right
	b.grow(from+below, to, depth+1)
	low, high := b.box(k)
	leftLow, leftHigh := b.box(k + 1)
	rightLow, rightHigh := b.box(right)
	for j := range low {
		low[j], high[j] = min(leftLow[j], rightLow[j]), max(leftHigh[j], rightHigh[j])
	}
}

// extent is that of feature j, over every so many of the points.
func (t *Tree) extent(points []int32, j, every int) (low, high float64) {
	// Integers that are ordered as the numbers are compare without branches.
	ordered := func(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for i := every / 2; i < len(points); i += every {
		f := ordered(int64(math.Float64bits(t.features[int(points[i])*t.dimensions+j])))
		least, most = min(least, f), max(most, f)
	}
	return math.Float64frombits(uint64(ordered(least))), math.Float64frombits(uint64(ordered(most)))
}

// split moves to the front the points in the lower half of what seems the widest feature, and counts them.
func (b *builder) split(points []int32) (below int) {
	var widest int
	var width, middle float64
	for j := range b.dimensions {
		// On a grid, an even step would see only a few of the columns.
		if low, high := b.extent(points, j, len(points)/witnesses|1); high-low > width {
			widest, width, middle = j, high-low, (low+high)/2
		}
	}
	features, d, spare := b.features[widest:], b.dimensions, b.spare[:len(points)]
	for i, p := range points {
		points[below], spare[i-below] = p, p
		below += int(math.Float64bits(features[int(p)*d]-middle) >> 63)
	}
	copy(points[below:], spare)
	return below
}
