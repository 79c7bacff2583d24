package kernel

// MessageLanes is the number that the lengths of Gather and Scatter are multiples of.
const MessageLanes = 16

// Damp is how far a min-sum message moves: halfway to what a variable with the
// given belief says across an edge of the given capacity, once the opposite
// message is taken out of that belief.
func Damp(message, belief, opposite, capacity int32) int32 {
	sign := capacity >> 31
	size := capacity ^ sign - sign
	said := min(max(belief-opposite, -size), size)
	return (said ^ sign - sign - message) >> 1
}

// Gather updates the messages in, which come to one variable from variables
// with the given beliefs, and returns their sum. All slices have one length.
func Gather(capacity, in, out, beliefs []int32) int32 {
	n := len(capacity)
	return gatherActive(capacity, in[:n], out[:n], beliefs[:n])
}

// Scatter updates the messages out, which leave a variable with the given
// belief, and the beliefs that they go to. It also adds the capacities to
// pulls, negated if mask is -1 and not 0. All slices have one length.
func Scatter(capacity, in, out, beliefs, pulls []int32, belief, mask int32) {
	n := len(capacity)
	scatterActive(capacity, in[:n], out[:n], beliefs[:n], pulls[:n], belief, mask)
}

func gatherGeneric(capacity, in, out, beliefs []int32) (sum int32) {
	for k, c := range capacity {
		in[k] += Damp(in[k], beliefs[k], out[k], c)
		sum += in[k]
	}
	return sum
}

func scatterGeneric(capacity, in, out, beliefs, pulls []int32, belief, mask int32) {
	for k, c := range capacity {
		step := Damp(out[k], belief, in[k], c)
		out[k] += step
		beliefs[k] += step
		pulls[k] += c ^ mask - mask
	}
}
