package labels

import "math"

// propagate moves costs and rules out labels until nothing changes. It is false if no labeling is left below the ceiling, or the budget has ended.
func (n *network) propagate() bool {
	for changed := true; changed; {
		if !n.pruneAll() || !n.hearShrunk() || !n.hearDearer() {
			for u := range n.variables {
				n.variables[u].shrunk, n.variables[u].dearer = false, false
			}
			if n.culprit != nil {
				n.culprit.blame++
			}
			return false
		}
		changed, n.changed = n.changed, false
	}
	return true
}

func (n *network) pruneAll() bool {
	for u := range n.variables {
		if !n.prune(&n.variables[u]) {
			return false
		}
	}
	return true
}

// prune moves the least cost of v into the bound, and rules out the labels that reach the ceiling.
func (n *network) prune(v *variable) bool {
	least := math.Inf(1)
	for k := v.count - 1; k >= 0; k-- {
		if cost := v.costs[v.labels[k]]; !(n.bound+cost < n.ceiling) {
			n.remove(v, k)
			n.changed = true
		} else if cost < least {
			least = cost
		}
	}
	if n.Spend(int64(4 + 2*v.count)); least > 0 && v.count > 0 {
		for _, label := range v.live() {
			n.add(&v.costs[label], -least)
		}
		n.add(&n.bound, least)
		n.changed = true
	}
	return v.count > 0
}

// hearShrunk restores arc consistency: each label has a partner at no cost in each of its tables.
func (n *network) hearShrunk() bool {
	for u := range n.variables {
		v := &n.variables[u]
		if !v.shrunk {
			continue
		}
		if v.shrunk = false; !n.tell(v, len(n.variables), n.none) {
			return false
		}
		if v.count == 1 {
			n.set(&v.settled, 1)
		}
	}
	return true
}

// hearDearer restores directional arc consistency: in a table with a later variable, the partner's own cost counts too.
func (n *network) hearDearer() bool {
	for u := len(n.variables) - 1; u >= 0; u-- {
		v := &n.variables[u]
		if !v.dearer {
			continue
		}
		if v.dearer = false; v.count > 1 && !n.tell(v, u, v.costs) {
			return false
		}
	}
	return true
}

// tell has the neighbours of v that are before an index take what they can from their tables with it, and from the given costs of its labels.
func (n *network) tell(v *variable, before int, costs []float64) bool {
	offered := n.offered[:len(v.labels)]
	for _, a := range v.arcs {
		if a.to.index >= before || a.to.settled == 1 {
			continue
		}
		for k, label := range v.labels {
			if offered[label] = math.Inf(1); k < v.count {
				offered[label] = costs[label] - a.moved[label]
			}
		}
		if !n.findGains(a.back, offered) {
			continue
		}
		if before == v.index {
			n.extend(a)
		}
		if n.project(a.back); !n.prune(a.to) || n.Poll() {
			return false
		}
	}
	return !n.Poll()
}

// findGains sets the least that each row costs with what is offered at each column, and reports whether any is worth moving.
func (n *network) findGains(a *arc, offered []float64) (found bool) {
	slight, columns := float64(leastMoved*(n.ceiling-n.bound)), a.to.live()
	if len(columns) == 1 {
		slight = 0 // The bound must have all of a whole labeling's cost.
	}
	work := 10 + len(offered) + 3*a.from.count
	for _, label := range a.from.live() {
		row, enough, support := a.row(label), a.moved[label]+slight, a.support[label]
		least := row[support] + offered[support]
		for k := 0; k < len(columns) && least > enough; k, work = k+1, work+2 {
			if cost := row[columns[k]] + offered[columns[k]]; cost < least {
				least, support = cost, columns[k]
			}
		}
		if a.support[label], n.gains[label] = support, 0; least > enough {
			n.gains[label], found = min(least-a.moved[label], n.ceiling-n.bound+n.margin), true
		}
	}
	n.Spend(int64(work))
	return found
}

// extend moves as much from the labels into the table as the gains at its other end need.
func (n *network) extend(a *arc) {
	gaining := n.gaining[:0]
	for _, other := range a.to.live() {
		if n.gains[other] > 0 {
			gaining = append(gaining, other)
		}
	}
	for _, label := range a.from.live() {
		if a.from.costs[label] == 0 {
			continue
		}
		row, needed := a.row(label), 0.0
		for _, other := range gaining {
			if short := n.gains[other] + a.back.moved[other] + a.moved[label] - row[other]; short > needed {
				needed = short
			}
		}
		if needed = min(needed, a.from.costs[label]); needed > 0 {
			n.add(&a.from.costs[label], -needed)
			n.add(&a.moved[label], -needed)
		}
	}
	n.Spend(int64(a.from.count * (2 + 2*len(gaining))))
}

// project moves the gains from the table to the labels.
func (n *network) project(a *arc) {
	for _, label := range a.from.live() {
		if gain := n.gains[label]; gain > 0 {
			n.add(&a.from.costs[label], gain)
			n.add(&a.moved[label], gain)
		}
	}
	a.from.dearer, n.changed, n.culprit = true, true, a
}
