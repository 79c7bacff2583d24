package stage

import (
	"testing"
	"time"

	"qpbf/core"
)

func TestOnlyALargeProblemGivesUpTimeForWriting(t *testing.T) {
	withRows := func(count int) *core.Problem { return &core.Problem{Constraints: make([]core.Constraint, count)} }
	if got := lessWriting(time.Second, withRows(10_000)); got != time.Second {
		t.Errorf("a small problem gets %v of a second", got)
	}
	if got := lessWriting(time.Second, withRows(500_000)); got >= time.Second || got < 3*time.Second/4 {
		t.Errorf("a large problem gets %v of a second", got)
	}
	if got := lessWriting(0, withRows(500_000)); got != 0 {
		t.Errorf("no limit became %v", got)
	}
}
