// Package steps counts the rounds of every loop in core, in a test that methodtest has
// compiled again with that count. It is a clock that no path can forget to wind.
package steps

var (
	// Count stays 0 in a plain build.
	Count int64
	// Ring is called when Count reaches Alarm.
	Alarm int64
	Ring  func()
)
