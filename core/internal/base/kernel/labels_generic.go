package kernel

func (n *Network[T]) message(edge int32) []T { return n.Messages[int(edge)*n.Width:][:n.Width] }

func (n *Network[T]) addMessages(sum []T, from, to int32) {
	for _, edge := range n.Edges[from:to] {
		for a, cost := range n.message(edge) {
			sum[a] = plus(sum[a], cost)
		}
	}
}

func draftGeneric[T Cost](n *Network[T], b *Batch[T], first, end, side int) (count int) {
	belief := b.Belief[:n.Width]
	for k := range end - first {
		u := [...]int{end - 1 - k, first + k}[side]
		copy(belief, n.Unaries[u*n.Width:])
		n.addMessages(belief, n.Starts[2*u], n.Starts[2*u+2])
		for a, cost := range belief {
			belief[a] = part(n.Shares[u], cost)
		}
		for arc := n.Starts[2*u+side]; arc < n.Starts[2*u+side+1]; arc++ {
			edge := n.Edges[arc]
			opposite, top := n.message(edge), n.Ranges[edge]
			row, least := opposite, belief[0]-opposite[0]
			if b.Rows != nil {
				row, b.Drafts[:count+1][count] = b.Rows[count*b.Stride:], Draft[T]{arc, edge, top}
				count++
			}
			for a, cost := range opposite {
				least = min(least, belief[a]-cost)
			}
			for a, cost := range opposite {
				// A difference of int16 that wraps around is past any range.
				if row[a] = belief[a] - cost - least; row[a] < 0 || row[a] > top {
					row[a] = top
				}
			}
		}
	}
	return count
}

func spreadGeneric[T Cost](n *Network[T], drafts []Draft[T], out, base, source []T, stride int, s Stage[T]) {
	for k, d := range drafts {
		row, below, above := n.message(d.Edge), part(s.Below, d.Range), part(s.Above, d.Range)
		if out != nil {
			row = out[k*stride:][:n.Width]
		}
		around := source[k*stride:][:n.Width+2*s.Distance]
		for a := range row {
			row[a] = min(base[k*stride+a], plus(around[a], below), plus(around[a+2*s.Distance], above))
		}
	}
}

func minPlusGeneric[T Cost](n *Network[T], drafts []Draft[T], rows []T, stride int) {
	for k, d := range drafts {
		t, message := n.Layouts[n.Tables[d.Arc]], n.message(d.Edge)
		for b := range message {
			message[b] = d.Range
		}
		for a, cost := range rows[k*stride:][:t.Labels] {
			for b := max(0, a-t.Reach); b <= min(n.Width-1, a+t.Reach) && cost < d.Range; b++ {
				message[b] = min(message[b], plus(cost, part(n.Entries[t.Start+a*t.Step+b], d.Range)))
			}
		}
	}
}

func chooseGeneric[T Cost](n *Network[T], labels []int32, costs []T, first, end int, c *Choice[T]) {
	costs = costs[:n.Width]
	addRow := func(fractions []T, of T) {
		for a, fraction := range fractions[:len(costs)] {
			costs[a] = plus(costs[a], part(fraction, of))
		}
	}
	for u := first; u < end; u++ {
		copy(costs, n.Unaries[u*n.Width:])
		hash := (uint64(u) + c.Seed) * scramble
		addRow(c.Noise[(hash^hash>>32)*scramble>>(64-noiseBits):], c.Amplitude)
		n.addMessages(costs, n.Starts[2*u+c.Informed[0]], n.Starts[2*u+c.Informed[1]])
		for arc := n.Starts[2*u+c.Labeled[0]]; arc < n.Starts[2*u+c.Labeled[1]]; arc++ {
			t := n.Layouts[n.Tables[arc]]
			addRow(n.Entries[t.BackStart+int(labels[n.Others[arc]])*t.BackStep:], n.Ranges[n.Edges[arc]])
		}
		best := 0
		for a, cost := range costs {
			if cost < costs[best] {
				best = a
			}
		}
		labels[u] = int32(best)
	}
}
