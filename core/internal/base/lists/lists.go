// Package lists holds many short lists end to end, as compressed rows.
package lists

// Of has list k at Items[Start[k]:Start[k+1]].
type Of[T any] struct {
	Start []int
	Items []T
}

// Gather calls each twice, to count the items of n lists and to file them.
func Gather[T any](n int, each func(add func(list int32, item T))) Of[T] {
	// Each list's start is kept one place up, where filling the list moves it to its end.
	start := make([]int, n+2)
	each(func(list int32, _ T) { start[list+2]++ })
	for k := range n {
		start[k+2] += start[k+1]
	}
	items := make([]T, start[n+1])
	each(func(list int32, item T) {
		items[start[list+1]] = item
		start[list+1]++
	})
	return Of[T]{start[:n+1], items}
}

// Members lists the members of n classes, in order. A class of -1 is listed first, before all lists.
func Members(class []int32, n int) Of[int32] {
	all := Gather(n+1, func(add func(int32, int32)) {
		for u, k := range class {
			add(k+1, int32(u))
		}
	})
	return Of[int32]{all.Start[1:], all.Items}
}

// At is one list.
func (l *Of[T]) At(list int32) []T { return l.Items[l.Start[list]:l.Start[list+1]] }
