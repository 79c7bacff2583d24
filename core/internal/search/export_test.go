package search

import "testing"

// MoveNames lists the moves that the search can do without.
func MoveNames() (names []string) {
	for _, row := range moves[prepare+1:] {
		names = append(names, row.name)
	}
	return names
}

// Without calls test once with a move left out, and once with plain annealing in its place.
func Without(t *testing.T, name string, test func(how string)) {
	for m, whole := range moves {
		if whole.name != name {
			continue
		}
		defer func() { moves[m] = whole }()
		moves[m].floor = nowhere
		test("left out")
		if move(m) != anneal && move(m) != exchanges {
			moves[m] = whole
			moves[m].run = (*task).plainAnnealing
			test("replaced by annealing")
		}
		return
	}
	t.Fatalf("there is no move %q", name)
}

func (t *task) plainAnnealing() {
	if t.exchanger != nil {
		t.exchange()
	} else if t.annealer != nil {
		t.anneal()
	}
}
