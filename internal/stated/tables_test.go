package stated

import "testing"

func TestEqualSparseTablesAreHeldOnce(t *testing.T) {
	var tables Tables
	define := func(otherwise float64, last int, energy float64) int {
		number, err := tables.DefineSparse(2, otherwise, []Entry{{[]int{1, 1}, 1}, {[]int{0, 0}, 2}, {[]int{2, last}, energy}})
		if err != nil {
			t.Fatal(err)
		}
		return number
	}
	if got, want := [...]int{define(5, 2, 3), define(6, 2, 3), define(5, 1, 3), define(5, 2, 4), define(5, 2, 3)}, [...]int{0, 1, 2, 3, 0}; got != want {
		t.Errorf("the tables have the numbers %v, want %v", got, want)
	}
}
