//go:build amd64 || arm64

package kernel

import "unsafe"

// Each kernel has a version for int16 and for float32, and of each one for rows of one vector, of a multiple of four, and of any number.
// They find the fields of their arguments by generate/offset.
type (
	draftVersions   [6]func(network, batch *byte, first, end, side int) int
	spreadVersions  [6]func(network, drafts *byte, count int, out, base, source *byte, stride, distance int, fractions uint64)
	minPlusVersions [6]func(network, drafts *byte, count int, rows *byte, stride int)
	chooseVersions  [6]func(network, choice, labels, costs *byte, first, end int)
)

func (n *Network[T]) version() (version int) {
	if !IsShort[T]() {
		version = 3
	}
	switch vectors := n.Width / CostLanes[T](); {
	case vectors == 1:
		return version
	case vectors%4 == 0:
		return version + 1
	}
	return version + 2
}

func address[T any](p *T) *byte { return (*byte)(unsafe.Pointer(p)) }

func start[T any](s []T) *byte { return address(unsafe.SliceData(s)) }

func draftActive[T Cost](n *Network[T], b *Batch[T], first, end, side int) int {
	if active == Generic {
		return draftGeneric(n, b, first, end, side)
	}
	return draftVector[n.version()](address(n), address(b), first, end, side)
}

func spreadActive[T Cost](n *Network[T], drafts []Draft[T], out, base, source []T, stride int, s Stage[T]) {
	if active == Generic {
		spreadGeneric(n, drafts, out, base, source, stride, s)
		return
	}
	var fractions uint64
	*(*[2]T)(unsafe.Pointer(&fractions)) = [2]T{s.Below, s.Above}
	spreadVector[n.version()](address(n), start(drafts), len(drafts), start(out), start(base), start(source), stride, s.Distance, fractions)
}

func minPlusActive[T Cost](n *Network[T], drafts []Draft[T], rows []T, stride int) {
	if active == Generic {
		minPlusGeneric(n, drafts, rows, stride)
		return
	}
	minPlusVector[n.version()](address(n), start(drafts), len(drafts), start(rows), stride)
}

func chooseActive[T Cost](n *Network[T], labels []int32, costs []T, first, end int, c *Choice[T]) {
	if active == Generic {
		chooseGeneric(n, labels, costs, first, end, c)
		return
	}
	chooseVector[n.version()](address(n), address(c), start(labels), start(costs), first, end)
}
