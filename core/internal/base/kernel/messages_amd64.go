package kernel

func gatherActive(capacity, in, out, beliefs []int32) int32 {
	switch active {
	case AVX512:
		return gatherMessagesAVX512(capacity, in, out, beliefs)
	case AVX2:
		return gatherMessagesAVX2(capacity, in, out, beliefs)
	default:
		return gatherGeneric(capacity, in, out, beliefs)
	}
}

func scatterActive(capacity, in, out, beliefs, pulls []int32, belief, mask int32) {
	switch active {
	case AVX512:
		scatterMessagesAVX512(capacity, in, out, beliefs, pulls, belief, mask)
	case AVX2:
		scatterMessagesAVX2(capacity, in, out, beliefs, pulls, belief, mask)
	default:
		scatterGeneric(capacity, in, out, beliefs, pulls, belief, mask)
	}
}
