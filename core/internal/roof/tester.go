package roof

import "qpbf/core/internal/maxflow"

// A tester probes variables on one network. It finds only what holds in every
// minimum, so that it all holds at once.
type tester struct {
	*network
	trial *maxflow.Trial
	found *findings
	// zeros lists the literals that are 0 when the probe is 0, and when it is 1.
	zeros [2][]int32
	// stamp has, for each literal, 1 + the last probe whose zeros[0] held it.
	stamp []int32
	// rise is the most by which both values of one probe have raised the cut.
	rise int64
	// hopeless is about the rise that takes the bound to the known energy.
	hopeless float64
}

func newTester(net *network, trial *maxflow.Trial) *tester {
	n := net.scaled.Function.N()
	hopeless := 2 * (net.Energy() - net.bound(0)) / net.scaled.Unit
	return &tester{network: net, trial: trial, found: newFindings(n), stamp: make([]int32, 2*n), hopeless: hopeless}
}

// probe tries both values of u, and reports whether it finished.
func (t *tester) probe(u int32) bool {
	var rises [2]int64
	for value := range int32(2) {
		var ok bool
		l := 2*u + value
		if rises[value], ok = t.trial.Separate(l, l^1); !ok {
			return false
		}
		if t.zeros[value], ok = t.trial.Reach(t.zeros[value], t.margin); !ok || !t.trial.Undo() {
			return false
		}
	}
	t.rise = max(t.rise, min(rises[0], rises[1]))
	for value, rise := range rises {
		if float64(rise) >= t.hopeless && t.bound(rise) > t.Energy() {
			for _, l := range t.zeros[1-value] {
				t.found.fix(l)
			}
		}
	}
	t.compare(u)
	return true
}

func (t *tester) compare(u int32) {
	for _, l := range t.zeros[0] {
		t.stamp[l] = u + 1
	}
	for _, l := range t.zeros[1][1:] {
		if t.stamp[l] == u+1 {
			t.found.fix(l)
		} else if t.stamp[l^1] == u+1 {
			t.found.merge(l^1, 2*u)
		}
	}
}
