package kernel

import "math"

// Group is the number of channels that vector code takes at least, and widestStrip the number that it takes at most.
const Group, widestStrip = 8, 32

// A Sparse matrix has the entries of row i from Starts[i] to Starts[i+1].
type Sparse struct {
	Starts, Columns []int32
	Weights         []float32
}

// Rows is the matrix of some of the rows.
func (m Sparse) Rows(from, to int) Sparse {
	m.Starts = m.Starts[from : to+1]
	return m
}

// Slice adds m·in to out. Both have so many channels for each row, and in must have a row for each column.
func Slice(out, in []float32, channels int, m Sparse) {
	if m.check(out, channels) {
		for c := 0; c < channels; c += stripOf(channels - c) {
			sliceActive(out[c:], in[c:], m.Starts, m.Columns, m.Weights, channels, stripOf(channels-c))
		}
	}
}

// Splat is [Slice] with the transpose of m.
func Splat(out, in []float32, channels int, m Sparse) {
	if m.check(in, channels) {
		for c := 0; c < channels; c += stripOf(channels - c) {
			splatActive(in[c:], out[c:], m.Starts, m.Columns, m.Weights, channels, stripOf(channels-c))
		}
	}
}

func (m Sparse) check(rows []float32, channels int) (hasEntries bool) {
	count := len(m.Starts) - 1
	if count < 1 || m.Starts[0] == m.Starts[count] {
		return false
	}
	_, _, _ = rows[count*channels-1], m.Columns[m.Starts[count]-1], m.Weights[m.Starts[count]-1]
	return true
}

func stripOf(channels int) int { return max(1, min(widestStrip, channels&^(Group-1))) }

func sliceGeneric(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int) {
	for i, end := range starts[1:] {
		row := rows[i*stride:][:lanes]
		for k := starts[i]; k < end; k++ {
			for c, v := range table[int(columns[k])*stride:][:lanes] {
				row[c] += float32(weights[k] * v)
			}
		}
	}
}

func splatGeneric(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int) {
	for i, end := range starts[1:] {
		for k := starts[i]; k < end; k++ {
			target := table[int(columns[k])*stride:][:lanes]
			for c, v := range rows[i*stride:][:lanes] {
				target[c] += float32(weights[k] * v)
			}
		}
	}
}

// Exponents are held within widestPower, so that no product of a few powers is subnormal, which is slow.
const widestPower = 40

// power is 2^y to five digits. Adding the shifter rounds y to an integer, which then stands in the low bits.
func power(y float32) float32 {
	const shifter = 3 << 22
	if y < -widestPower {
		y = -widestPower
	}
	shifted := y + shifter
	r, series := y-(shifted-shifter), float32(0.009582853)
	for _, c := range [...]float32{0.05590643, 0.24024099, 0.69312419, 1} {
		series = float32(series*r) + c
	}
	return math.Float32frombits(math.Float32bits(series) + math.Float32bits(shifted)<<23)
}

// foldHalves adds a power of two of lanes as vector registers do.
func foldHalves(lanes []float32) float32 {
	for half := len(lanes) / 2; half > 0; half /= 2 {
		for k := range half {
			lanes[k] += lanes[k+half]
		}
	}
	return lanes[0]
}

// Softmin sets each row of shares in proportion to 2^(-rate·cost), with the sum 1. The width is a multiple of [Group],
// or is 1 for the share of a second label against a first that costs 0. Costs and rate are finite, and rate is positive.
func Softmin(shares, costs []float32, width int, rate float32) {
	costs = costs[:len(shares)]
	if width > 1 && len(shares) > 0 {
		softminActive(shares[:len(shares)/width*width], costs, width, rate)
		return
	}
	whole := len(shares) - len(shares)%BellBlock
	if whole > 0 {
		logisticActive(shares[:whole], costs, rate)
	}
	logisticGeneric(shares[whole:], costs[whole:], rate)
}

func softminGeneric(shares, costs []float32, width int, rate float32) {
	for at := 0; at < len(shares); at += width {
		row, own, least := shares[at:][:width], costs[at:][:width], costs[at]
		for _, cost := range own {
			if cost < least {
				least = cost
			}
		}
		var sums [Group]float32
		for l, cost := range own {
			row[l] = power(float32((least - cost) * rate))
			sums[l%Group] += row[l]
		}
		scale := 1 / foldHalves(sums[:])
		for l := range row {
			row[l] *= scale
		}
	}
}

func logisticGeneric(shares, costs []float32, rate float32) {
	for p := range shares {
		shares[p] = 1 / (1 + power(min(float32(costs[p]*rate), widestPower)))
	}
}

// BellBlock is the number of points in a block of [BellSum].
const BellBlock = 16

// BellSum is Σ 2^-‖point - centre‖² over some blocks of points. A block has one feature of all its points, then the next.
func BellSum(blocks, centre []float32) float32 {
	size := BellBlock * len(centre)
	if size == 0 || len(blocks) < size {
		return 0
	}
	return bellSumActive(blocks[:len(blocks)/size*size], centre)
}

func bellSumGeneric(blocks, centre []float32) float32 {
	var sums [BellBlock]float32
	for len(blocks) > 0 {
		var exponents [BellBlock]float32
		for _, c := range centre {
			for k, f := range blocks[:BellBlock] {
				exponents[k] -= float32((c - f) * (c - f))
			}
			blocks = blocks[BellBlock:]
		}
		for k, y := range exponents {
			sums[k] += power(y)
		}
	}
	return foldHalves(sums[:])
}
