package conflict

import "slices"

// shrink drops from an infeasible list all that it can, by progression (Marques-Silva, Janota and Belov 2013).
// It favours what comes first. What it returns is infeasible, and is minimal only if each that is left was shown to be needed.
func shrink(open []int, stopped func() bool, test func([]int) verdict) (kept []int, minimal bool) {
	// Each doubtful one was kept since it is unknown whether the others can hold without it.
	var needed, doubtful []int
	for first := true; len(open) > 0 && !stopped(); first = false {
		length, shorter := shortestPrefix(len(open), first, stopped, func(length int) verdict { return test(slices.Concat(needed, doubtful, open[:length])) })
		if open = open[:length]; length == 0 {
			break
		}
		if shorter == feasible {
			needed = append(needed, open[length-1])
		} else {
			doubtful = append(doubtful, open[length-1])
		}
		open = open[:length-1]
	}
	// Among so few it may be known.
	for k := len(doubtful) - 1; k >= 0 && !stopped(); k-- {
		others := slices.Concat(doubtful[:k], doubtful[k+1:])
		switch test(slices.Concat(needed, others)) {
		case feasible:
			needed, doubtful = append(needed, doubtful[k]), others
		case infeasible:
			doubtful = others
		case unknown:
		}
	}
	return slices.Concat(needed, doubtful, open), len(doubtful)+len(open) == 0
}

// shortestPrefix takes a list of n that is infeasible. It returns the length of a prefix that is too, and the verdict on one less.
//
// It tries steps that double, and then bisects. The first time they go up from nothing, since small problems are quick and the
// conflict is likely to come early. Later they go down, so that a list in which all are needed takes one test for each.
func shortestPrefix(n int, upwards bool, stopped func() bool, test func(length int) verdict) (length int, shorter verdict) {
	low, high, step := -1, n, 1
	for low+1 < high && !stopped() {
		middle := (low + high) / 2
		if step > 0 && upwards {
			middle = min(low+step, high-1)
		} else if step > 0 {
			middle = max(high-step, low+1)
		}
		found := test(middle)
		if found == infeasible {
			high = middle
		} else {
			low, shorter = middle, found
		}
		if step *= 2; (found == infeasible) == upwards {
			step = 0
		}
	}
	if low+1 < high {
		return high, unknown
	}
	return high, shorter
}
