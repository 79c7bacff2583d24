package stated

import (
	"strconv"
	"strings"
)

// Numbered is n names that count from x and the first number on. They share one allocation. It is nil if n is 0.
func Numbered(first, n int) []string {
	if n == 0 {
		return nil
	}
	var all strings.Builder
	all.Grow(n * len("x"+strconv.Itoa(first+n)))
	names, name := make([]string, n), []byte("x"+strconv.Itoa(first))
	for u := range names {
		all.Write(name)
		names[u], name = all.String()[all.Len()-len(name):], successor(name)
	}
	return names
}

// NumberedFrom reports whether the names are [Numbered] from 0 or 1, and from which.
func NumberedFrom(names []string) (first int, ok bool) {
	if len(names) == 0 || names[0] != "x0" && names[0] != "x1" {
		return 0, false
	}
	name := []byte(names[0])
	for _, given := range names {
		if given != string(name) {
			return 0, false
		}
		name = successor(name)
	}
	return int(names[0][1] - '0'), true
}

// successor counts a name up, in place.
func successor(name []byte) []byte {
	for k := len(name) - 1; k > 0; k-- {
		if name[k]++; name[k] <= '9' {
			return name
		}
		name[k] = '0'
	}
	name[1] = '1'
	return append(name, '0')
}
