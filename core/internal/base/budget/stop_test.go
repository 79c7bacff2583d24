package budget

import "testing"

func TestAStopCancelsAtThePollAndSetsNoDeadline(t *testing.T) {
	var over bool
	outer, cancel := WithStop(t.Context(), func() bool { return over })
	defer cancel()
	inner, cancel := WithStop(outer, Never)
	defer cancel()
	b := New(inner, 0)
	if _, limited := b.TimeLeft(); limited || b.Stopped() {
		t.Fatal("the budget is limited before the stop")
	}
	if over = true; !b.Stopped() || inner.Err() == nil || t.Context().Err() != nil {
		t.Error("the stop did not cancel the contexts under it, and only those")
	}
}
