package gaussian

const firstSlotBits = 10

// vertices numbers keys in the order in which they come. A key is random already, so its high bits pick its slot.
type vertices struct {
	keys []uint64
	// slots hold a number plus 1, or 0. At most a quarter are in use, since a second probe is a branch that is guessed wrong.
	slots []int32
	shift uint8
}

func (v *vertices) reset() {
	if v.slots == nil {
		v.slots, v.shift = make([]int32, 1<<firstSlotBits), 64-firstSlotBits
	}
	v.keys = v.keys[:0]
	clear(v.slots)
}

// find is -1 for a key that was not added.
func (v *vertices) find(key uint64) int32 {
	for at := int(key >> (v.shift & 63)); ; at = (at + 1) & (len(v.slots) - 1) {
		if k := v.slots[at] - 1; k < 0 || v.keys[k] == key {
			return k
		}
	}
}

func (v *vertices) add(key uint64) int32 {
	if k := v.find(key); k >= 0 {
		return k
	}
	first := len(v.keys)
	if v.keys = append(v.keys, key); 4*len(v.keys) > len(v.slots) {
		v.slots, v.shift, first = make([]int32, 2*len(v.slots)), v.shift-1, 0
	}
	for k := first; k < len(v.keys); k++ {
		at := int(v.keys[k] >> v.shift)
		for v.slots[at] != 0 {
			at = (at + 1) & (len(v.slots) - 1)
		}
		v.slots[at] = int32(k + 1)
	}
	return int32(len(v.keys) - 1)
}
