package search

// Knobs overrides constants while they are tuned.
var Knobs map[string]float64

// K is a tuned constant.
func K(name string, value float64) float64 {
	if v, ok := Knobs[name]; ok {
		return v
	}
	return value
}
