package exact

import (
	"bytes"
	"iter"
	"math"
	"math/big"
	"strconv"
)

const (
	// cleanDigits is the most that a number has if it was meant as it is written. A longer one came out of a calculation.
	cleanDigits = 14
	// CleanLimit is the first integer with more.
	CleanLimit = 1e14
	// mostPlaces is the highest power of ten that a float64 holds.
	mostPlaces = 22
)

// IsInteger reports whether w has no fraction, which an infinity has not.
func IsInteger(w float64) bool { return w == math.Trunc(w) }

// Noisy reports whether w is no integer, and its shortest decimal has 15 digits or more, as that of 0.3/0.1 has.
func Noisy(w float64) bool {
	if IsInteger(w) {
		return false
	}
	var room [32]byte
	return bytes.IndexByte(strconv.AppendFloat(room[:0], math.Abs(w), 'e', -1, 64), 'e') > len(".")+cleanDigits
}

// Value is what a finite w stands for: an integer for itself, and any other number
// for the shortest decimal that rounds to it. So 0.1 is one tenth.
func Value(w float64) *big.Rat {
	if IsInteger(w) {
		return new(big.Rat).SetFloat64(w)
	}
	return Shortest(w)
}

// Shortest is the shortest decimal that rounds to a finite w.
func Shortest(w float64) *big.Rat {
	value, _ := new(big.Rat).SetString(strconv.FormatFloat(w, 'e', -1, 64))
	return value
}

// IsShortest reports whether a finite w stands for its [Shortest] decimal, as 1e22 does and 1e23 does not.
func IsShortest(w float64) bool { return Value(w).Cmp(Shortest(w)) == 0 }

// Clean is the number that stands for value, and whether there is one that is not [Noisy].
func Clean(value *big.Rat) (w float64, ok bool) {
	w, _ = value.Float64()
	return w, !math.IsInf(w, 0) && !Noisy(w) && Value(w).Cmp(value) == 0
}

// Pieces are [Clean] numbers with the sign of a decimal, largest first, that add up to it. Its size must fit a float64.
func Pieces(decimal *big.Rat) (pieces []float64) {
	for rest := new(big.Rat).Set(decimal); rest.Sign() != 0; {
		piece, ok := Clean(rest)
		if !ok {
			piece = leadingPiece(rest)
		}
		if piece == 0 {
			break // The rest underflows.
		}
		pieces = append(pieces, piece)
		rest.Sub(rest, Value(piece))
	}
	return pieces
}

// leadingPiece is the highest bits of the integer part, or else the first digits.
func leadingPiece(value *big.Rat) float64 {
	cut := new(big.Float).SetMode(big.ToZero).SetPrec(53).SetRat(value)
	nearer, _ := cut.Float64()
	if math.Abs(nearer) >= 1 || math.Abs(nearer) < 0x1p-900 {
		return math.Trunc(nearer)
	}
	text := strconv.FormatFloat(nearer*(1-0x1p-40), 'e', cleanDigits-1, 64) // The factor keeps the digits from rounding up past the value.
	piece, _ := strconv.ParseFloat(text, 64)
	return piece
}

// Places is how many decimal places the numbers have, unless one is [Noisy] or has more than 22.
func Places(numbers iter.Seq[float64]) (places int, ok bool) {
	for w := range numbers {
		if IsInteger(w) || hasPlaces(w, places) {
			continue
		}
		own := 1
		for own <= mostPlaces && !hasPlaces(w, own) {
			own++
		}
		if own > mostPlaces {
			return 0, false
		}
		places = max(places, own)
	}
	return places, true
}

// hasPlaces rests on a division being rounded correctly.
func hasPlaces(w float64, places int) bool {
	power := math.Pow10(places)
	digits := math.Round(w * power)
	return math.Abs(digits) < CleanLimit && digits/power == w
}

// Shifted is the [Value] of w times 10^places, as the sum of two integers. w has at most so many [Places].
func Shifted(w float64, places int) [2]float64 {
	own := places
	for own > 0 && !hasPlaces(w, own) {
		own--
	}
	return TwoProduct(math.Round(w*math.Pow10(own)), math.Pow10(places-own))
}

// TwoProduct is a·b as rounded, and what the rounding lost.
func TwoProduct(a, b float64) [2]float64 {
	product := float64(a * b)
	return [2]float64{product, math.FMA(a, b, -product)}
}

// RoundDown is the greatest integer that is at most value.
func RoundDown(value *big.Rat) *big.Int { return new(big.Int).Div(value.Num(), value.Denom()) }
