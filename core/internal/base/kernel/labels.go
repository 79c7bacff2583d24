package kernel

import (
	"math"
	"unsafe"
)

// A Cost is a number in which messages between labels are passed. Sums of int16 saturate.
// A fraction, from 0 to 1, is also held as a Cost: see [Fraction].
type Cost interface{ int16 | float32 }

const (
	vectorBytes = 32
	// NoiseRows is the number of places at which a row of noise may start.
	NoiseRows = 1 << noiseBits
	noiseBits = 12
	scramble  = 0x9e3779b97f4a7c15
)

// IsShort reports whether T is int16.
func IsShort[T Cost]() bool { return unsafe.Sizeof(T(0)) == 2 }

// CostLanes is how many costs a vector has.
func CostLanes[T Cost]() int { return vectorBytes / int(unsafe.Sizeof(T(0))) }

// RowWidth is that of a row of so many labels. It fills whole vectors, and if that wastes little, whole blocks of four, which are quicker.
func RowWidth[T Cost](labels int) int {
	vectors := (labels + CostLanes[T]() - 1) / CostLanes[T]()
	if blocks := (vectors + 3) / 4; 3*blocks <= vectors {
		vectors = 4 * blocks
	}
	return vectors * CostLanes[T]()
}

// Fraction holds a number from 0 to 1.
func Fraction[T Cost](x float64) T {
	if IsShort[T]() {
		return T(min(math.MaxInt16, math.Round(x*(1<<15))))
	}
	return T(x)
}

func part[T Cost](fraction, of T) T {
	if IsShort[T]() {
		return T((int32(fraction)*int32(of) + 1<<14) >> 15)
	}
	return T(float32(float32(fraction) * float32(of))) // That keeps it from fusing with a sum.
}

func plus[T Cost](a, b T) T {
	if IsShort[T]() {
		return T(min(math.MaxInt16, int32(a)+int32(b)))
	}
	return a + b
}

// A Network is a graph whose nodes have labels, with one min-sum message on each edge. No number in it is negative.
// Each edge is an arc at both of its nodes. The kernels check no index.
type Network[T Cost] struct {
	// Unaries has a row of Width numbers for each node, and Messages one for each edge.
	Width             int
	Unaries, Messages []T
	// The arcs from node u to earlier nodes start at Starts[2u], and those to later nodes at Starts[2u+1].
	Starts []int32
	// Each arc has an edge, the node at its other end, and one of the Layouts.
	Edges, Others, Tables []int32
	// Ranges has the greatest cost of each edge, of which its table's entries are fractions.
	Ranges []T
	// Shares has the fraction of a node's belief that goes into each of its messages.
	Shares  []T
	Layouts []Layout
	Entries []T
}

// A Layout says where a table is among the entries. The row for a node's label a, with an entry for each label of the other
// node, is at Start + a·Step. The row for the other node's label b is at BackStart + b·BackStep.
type Layout struct {
	Start, Step, BackStart, BackStep int
	// There are Labels rows. Labels that are more than Reach apart cost the whole range.
	Labels, Reach int
}

// A Draft is a message that has yet to pass through its edge's table.
type Draft[T Cost] struct {
	Arc, Edge int32
	Range     T
}

// A Batch has the drafts of some nodes that share no edge. Each has a row, and the rows are Stride apart.
type Batch[T Cost] struct {
	Drafts []Draft[T]
	Rows   []T
	Stride int
	// Belief is room for one row.
	Belief []T
}

// A Stage of a distance transform lets a label take the cost of the one that is so far below or above it, for a fraction of the edge's range.
type Stage[T Cost] struct {
	Distance     int
	Below, Above T
}

// A Choice says how nodes pick their labels. Its spans are of places in [Network.Starts], counted from 2u.
type Choice[T Cost] struct {
	// The arcs in the span Labeled add the table's row at the other node's label, and those in Informed add their message.
	Labeled, Informed [2]int
	// Noise has NoiseRows + Width fractions of Amplitude. The Seed and the node pick a row of it.
	Noise     []T
	Amplitude T
	Seed      uint64
}

// Draft works out the messages of the nodes from first to end, to their later neighbours if side is 1. If it is 0, it takes
// them from the last, and the earlier neighbours. Each message is the node's share less the opposite message, lowered to a least of 0, and cut at the edge's range. If the batch has
// no rows they replace the edges' messages, which is right for the Potts model. The drafts must fit into the batch's capacity.
func (n *Network[T]) Draft(b *Batch[T], first, end, side int) {
	if b.Drafts = b.Drafts[:0]; first < end {
		b.Drafts = b.Drafts[:draftActive(n, b, first, end, side)]
	}
}

// Spread sets each draft's row in out to the least of that in base and the shifted ones in source,
// whose rows need margins that are never the least. Its first row starts after a margin of s.Distance. If out is nil, the results replace the edges' messages.
func (n *Network[T]) Spread(drafts []Draft[T], out, base, source []T, stride int, s Stage[T]) {
	if len(drafts) > 0 {
		spreadActive(n, drafts, out, base, source, stride, s)
	}
}

// MinPlus replaces the message of each draft's edge by the min-plus product of its row and its table.
func (n *Network[T]) MinPlus(drafts []Draft[T], rows []T, stride int) {
	if len(drafts) > 0 {
		minPlusActive(n, drafts, rows, stride)
	}
}

// Choose gives the nodes from first to end in turn their first cheapest label, and leaves the costs of the last node's labels in costs.
func (n *Network[T]) Choose(labels []int32, costs []T, first, end int, c *Choice[T]) {
	if first < end {
		chooseActive(n, labels, costs, first, end, c)
	}
}
