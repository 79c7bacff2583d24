package enumeration

import (
	"math/bits"
	"slices"
)

// A block has up to 2^mostLowBits codes, in strips of up to stripLength.
const (
	mostLowBits = 10
	stripBits   = 5
	stripLength = 1 << stripBits
	mostStrips  = 1 << (mostLowBits - stripBits)
)

// A level is one digit of every weight, and so a function of its own.
type level struct {
	weights [Most][Most]int64
	// One unit of the level above is 2^rise of this one's.
	rise uint
	// doubt is the most, in this level's units, by which the levels below can change a comparison.
	doubt int64

	// pairs has the sum of the pairs within the low bits, for each of their codes.
	pairs [][stripLength]int64
	// floor[k] bounds the sum of the pairs within the lowest k bits.
	floor     [Most + 1]int64
	pairsFlat bool

	// nodes[k] is the search's node with k bits open. Those from ready on are up to date.
	nodes [Most + 1]node
	ready int
	// Once the block is laid out, the value at a code is its strip's base plus its offset and its pairs.
	bases   [mostStrips]int64
	offsets [stripLength]int64
	laidOut bool

	// best is the value that a code must beat to be listed.
	best int64
}

// A node has the value with its open bits at 0, and what raising each one alone adds.
type node struct {
	value  int64
	fields [Most]int64
}

func (l *level) tabulate(n, low int) {
	l.ready = n
	for u := range n {
		l.nodes[n].fields[u] = l.weights[u][u]
	}
	sums := make([]int64, max(1<<low, stripLength))
	for c := code(1); c < 1<<low; c++ {
		top := bits.Len64(c) - 1
		sums[c] = sums[c^1<<top] + sumOver(&l.weights[top], c^1<<top)
	}
	for strip := range slices.Chunk(sums, stripLength) {
		l.pairs = append(l.pairs, [stripLength]int64(strip))
	}
	l.floor[low] = slices.Min(sums)
	l.pairsFlat = l.floor[low] == 0 && slices.Max(sums) == 0
	for u := low; u < n; u++ {
		l.floor[u+1] = l.floor[u]
		for _, w := range l.weights[u][:u] {
			l.floor[u+1] += min(w, 0)
		}
	}
}

// at is the value at any code.
func (l *level) at(c code) (value int64) {
	for ; c != 0; c &^= 1 << (bits.Len64(c) - 1) {
		value += sumOver(&l.weights[bits.Len64(c)-1], c)
	}
	return value
}

// node brings the path to the node of c with so many open bits up to date.
func (l *level) node(open int, c code) *node {
	for ; l.ready > open; l.ready-- {
		u := l.ready - 1
		parent, child := &l.nodes[u+1], &l.nodes[u]
		mask := -int64(c >> u & 1)
		child.value = parent.value + parent.fields[u]&mask
		for v, w := range l.weights[u][:u] {
			child.fields[v] = parent.fields[v] + w&mask
		}
	}
	return &l.nodes[open]
}

// bound is at most the value of every code below a node.
func (l *level) bound(open int, c code) int64 {
	node := l.node(open, c)
	bound := node.value + l.floor[open]
	for _, field := range node.fields[:open] {
		bound += min(field, 0)
	}
	return bound
}

// flat reports whether all codes of the block have one value.
func (l *level) flat(low int, block code) bool {
	return l.pairsFlat && !slices.ContainsFunc(l.node(low, block).fields[:low], func(field int64) bool { return field != 0 })
}

func (l *level) layOut(low int, block code) {
	node := l.node(low, block)
	l.bases[0], l.laidOut = node.value, true
	subsetSums(l.offsets[:], node.fields[:min(low, stripBits)])
	subsetSums(l.bases[:], node.fields[min(low, stripBits):low])
}

// subsetSums fills sums, from its first entry, with the sum at each code of the weights.
func subsetSums[T int16 | int64](sums, weights []T) {
	for u, w := range weights {
		without, with := sums[:1<<u], sums[1<<u:][:1<<u]
		for c, sum := range without {
			with[c] = sum + w
		}
	}
}

// inBlock is the value at a code of the block that is laid out.
func (l *level) inBlock(strip, place int) int64 {
	return l.bases[strip] + l.offsets[place] + l.pairs[strip][place]
}
