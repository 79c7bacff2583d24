package numbers

import "math"

// A Summary says what a list holds.
type Summary struct {
	// Least and Most are of the finite numbers, and 0 if there is none.
	Least, Most float64
	// Integer says that no finite number has a fraction, and Infinite that there is a number that is not finite.
	Integer, Infinite bool
	// Invalid says that one is NaN or -Inf, which no array of a model may hold.
	Invalid bool
}

// Largest is the greatest size of a finite number.
func (s Summary) Largest() float64 { return max(math.Abs(s.Least), math.Abs(s.Most)) }

// with is the summary of both lists. One without a finite number counts as holding 0.
func (s Summary) with(other Summary) Summary {
	return Summary{min(s.Least, other.Least), max(s.Most, other.Most), s.Integer && other.Integer, s.Infinite || other.Infinite, s.Invalid || other.Invalid}
}

// narrowest is the type of integer that holds the numbers, or else Float64.
func (s Summary) narrowest() Type {
	switch {
	case !s.Integer || s.Infinite || s.Least < math.MinInt32 || s.Most > math.MaxInt32:
		return Float64
	case s.Least >= 0 && s.Most <= math.MaxUint8:
		return Uint8
	case s.Least >= math.MinInt8 && s.Most <= math.MaxInt8:
		return Int8
	case s.Least >= math.MinInt16 && s.Most <= math.MaxInt16:
		return Int16
	}
	return Int32
}

// Summary is worked out once for a whole list, and at each call for a part that [List.Slice] has cut.
func (l List) Summary() Summary {
	if l.known == nil {
		return l.summarise()
	}
	l.known.once.Do(func() { l.known.summary = l.summarise() })
	return l.known.summary
}

func (l List) knowing(s Summary) List {
	l.known.once.Do(func() { l.known.summary = s })
	return l
}

func (l List) summarise() Summary {
	switch l.kind {
	case Uint8:
		return summarise(as[uint8](l))
	case Int8:
		return summarise(as[int8](l))
	case Int16:
		return summarise(as[int16](l))
	case Int32:
		return summarise(as[int32](l))
	case Float32:
		return summarise(as[float32](l))
	}
	return summarise(as[float64](l))
}

func summarise[T Number](values []T) Summary {
	if isFloat := T(1)/2 != 0; isFloat || len(values) == 0 {
		return summariseFloats(values)
	}
	least, most := values[0], values[0]
	for len(values) > 0 {
		if values = values[countWithin(values, uint64(least), uint64(most)-uint64(least)):]; len(values) > 0 {
			least, most = min(least, values[0]), max(most, values[0])
		}
	}
	return Summary{Least: float64(least), Most: float64(most), Integer: true}
}

// countWithin counts the integers before the first that is not from least to least+span.
// Its branches are seldom taken, which is quicker than a chain of min and max.
func countWithin[T Number](values []T, least, span uint64) int {
	rest := values
	for len(rest) >= 4 && uint64(rest[0])-least <= span && uint64(rest[1])-least <= span && uint64(rest[2])-least <= span && uint64(rest[3])-least <= span {
		rest = rest[4:]
	}
	for len(rest) > 0 && uint64(rest[0])-least <= span {
		rest = rest[1:]
	}
	return len(values) - len(rest)
}

func summariseFloats[T Number](values []T) Summary {
	least, most, integer := math.Inf(1), math.Inf(-1), true
	var s Summary
	for _, value := range values {
		x := float64(value)
		if !(x >= least && x <= most) {
			if !(math.Abs(x) <= math.MaxFloat64) {
				s.Infinite, s.Invalid = true, s.Invalid || !(x > 0)
				continue
			}
			least, most = min(least, x), max(most, x)
		}
		if integer && x != math.Trunc(x) {
			integer = false
		}
	}
	if s.Integer = integer; least <= most {
		s.Least, s.Most = least, most
	}
	return s
}
