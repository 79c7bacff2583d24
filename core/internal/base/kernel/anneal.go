package kernel

// RowBlock divides the length of every row and range given to [SweepRows].
const RowBlock = 64

// A Weight is one entry of a dense matrix.
type Weight interface{ int8 | int16 | int32 }

// A Replica is one labeling of a dense function, ready for flips.
type Replica struct {
	// Field[u]+Fraction[u] is what raising x[u] from 0 to 1 adds to the energy.
	Field    []int32
	Fraction []float32
	// Sign[u] is 1 when x[u] is 0, and -1 when it is 1.
	Sign []float32
}

// SweepRows visits the variables from:to in order, and flips each one whose
// gain is below temperature·noise[u]. rows is the square matrix of the weights
// of x[u]·x[v]. It returns the number of flips.
func SweepRows[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) (flips int) {
	n := len(r.Field)
	_, _, _, _ = rows[n*n-1], r.Sign[n-1], r.Fraction[n-1], noise[n-1]
	_ = r.Field[from:to][0]
	if active != Generic {
		return sweepRowsVector(rows, r, noise, from, to, temperature)
	}
	return sweepRowsGeneric(rows, r, noise, from, to, temperature)
}

func sweepRowsGeneric[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) (flips int) {
	field := r.Field
	for u := from; u < to; u++ {
		gain := (float32(field[u]) + r.Fraction[u]) * r.Sign[u]
		if !(gain < temperature*noise[u]) {
			continue
		}
		flips++
		sign, row := int32(r.Sign[u]), rows[u*len(field):][:len(field)]
		r.Sign[u] = -r.Sign[u]
		for v, w := range row {
			field[v] += sign * int32(w)
		}
	}
	return flips
}

const (
	// Lanes is the number of replicas that [SweepLanes] moves at once.
	Lanes = 16
	// LaneNoise is the least length of the noise given to [SweepLanes].
	LaneNoise = 1<<laneNoiseBits + Lanes

	laneNoiseBits  = 12
	diceMultiplier = 747796405
)

// SweepLanes visits the variables from:to in order. Bit k of labels[u] is x[u]
// in replica k. It flips x[u] in each replica in which the gain is below
// temperature times a value of noise, which the dice pick. It returns the dice.
//
// program starts at variable from. For each variable it holds the linear term,
// an even degree, and that many pairs of a neighbour and the weight of x[u]·x[v].
func SweepLanes(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) uint32 {
	_, _ = noise[LaneNoise-1], labels[from:to][0]
	if active != Generic {
		return sweepLanesVector(program, labels, noise, from, to, dice, temperature)
	}
	return sweepLanesGeneric(program, labels, noise, from, to, dice, temperature)
}

func sweepLanesGeneric(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) uint32 {
	for u := from; u < to; u++ {
		// Two replicas share each word: their fields are in its halves, modulo 2^32.
		var sums [Lanes / 2]int64
		linear, arcs := program[0], program[2:2+2*program[1]]
		program = program[2+len(arcs):]
		for ; len(arcs) >= 2; arcs = arcs[2:] {
			w, ones := int64(arcs[1]), labels[arcs[0]]
			low, high := &spreadBits[uint8(ones)], &spreadBits[ones>>8]
			for k := range low {
				sums[k] += w * low[k]
				sums[k+4] += w * high[k]
			}
		}
		dice = dice*diceMultiplier + 1
		thresholds, own := noise[dice>>(32-laneNoiseBits):][:Lanes], labels[u]
		var flips uint16
		for k, threshold := range thresholds {
			field := linear + int32((sums[k/2]+int64(k&1)<<31)>>(k&1*32))
			negate := -int32(own >> k & 1)
			var accepted uint16
			if float32(field^negate-negate) < temperature*threshold {
				accepted = 1
			}
			flips |= accepted << k
		}
		labels[u] = own ^ flips
	}
	return dice
}

// spreadBits puts each two bits of a byte at the bottom of the halves of a word.
var spreadBits = func() (table [256][4]int64) {
	for b := range int64(len(table)) {
		for k := range table[b] {
			table[b][k] = b>>(2*k)&1 | b>>(2*k+1)&1<<32
		}
	}
	return table
}()
