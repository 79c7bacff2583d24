package kernel

import (
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestOnlyASetThatRunsHereCanBeForced(t *testing.T) {
	var visited []Set
	ForEach(func(set Set) { visited = append(visited, set) })
	if visited[0] != Generic || slices.Contains(visited, NEON) != (runtime.GOARCH == "arm64") {
		t.Fatalf("the sets on %s are %v", runtime.GOARCH, visited)
	}
	best := visited[len(visited)-1]
	if got, err := choose(""); got != best || err != nil {
		t.Errorf("the default is %v (%v), want %v", got, err, best)
	}
	for set := range Set(len(names)) {
		got, err := choose(set.String())
		if slices.Contains(visited, set) {
			if got != set || err != nil {
				t.Errorf("forcing %v gives %v and %v", set, got, err)
			}
		} else if got != best || err == nil || !strings.Contains(err.Error(), "this processor lacks") {
			t.Errorf("forcing %v, which cannot run, gives %v and %v", set, got, err)
		}
	}
}
