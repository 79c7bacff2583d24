//go:build !amd64 && !arm64

package kernel

func draftActive[T Cost](n *Network[T], b *Batch[T], first, end, side int) int {
	return draftGeneric(n, b, first, end, side)
}

func spreadActive[T Cost](n *Network[T], drafts []Draft[T], out, base, source []T, stride int, s Stage[T]) {
	spreadGeneric(n, drafts, out, base, source, stride, s)
}

func minPlusActive[T Cost](n *Network[T], drafts []Draft[T], rows []T, stride int) {
	minPlusGeneric(n, drafts, rows, stride)
}

func chooseActive[T Cost](n *Network[T], labels []int32, costs []T, first, end int, c *Choice[T]) {
	chooseGeneric(n, labels, costs, first, end, c)
}
