package scan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// TestNumbersRoundAsStrconvDoes covers Number, and Triple on both its paths.
func TestNumbersRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var words []string
	var text strings.Builder
	for k := range 50000 {
		value := random.NormFloat64() * math.Pow(10, float64(random.IntN(24)-8))
		words = append(words, strconv.FormatFloat(value, "ffeg"[k%4], random.IntN(21)-1, 64))
		fmt.Fprintf(&text, "%d 1 %s%s", k+1, words[k], []string{"\n", "\r\n", " # note\n"}[k%3])
	}
	s := New(strings.NewReader(text.String()), Limits{}, nil)
	for k, word := range words {
		want, _ := strconv.ParseFloat(word, 64)
		got, err := Number([]byte(word))
		if u, _, w, ok := s.Triple(1, len(words)); got != want || err != nil || !ok || u != k || w != want || s.Line() != k+1 {
			t.Fatalf("%s: got %v, and %v in line %d; errors %v, %v", word, got, w, s.Line(), err, s.Err())
		}
	}
}
