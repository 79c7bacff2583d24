package array

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"

	"qpbf/format/internal/scan"
	"qpbf/internal/pages"
)

const pageSize = 128 << 10

// A zipCopy is an archive's bytes, in pages, so that it grows without being copied again.
type zipCopy struct {
	in    *bufio.Reader
	pages [][]byte
	size  int64
	arena pages.Arena
}

// copyZip stops at the archive's end, so that a program may wait for one answer before it sends the next archive.
// Where the headers do not give the members' sizes, it takes all the input. Errors stay in the scanner below in.
func copyZip(in *bufio.Reader) *zipCopy {
	z := &zipCopy{in: in}
	for last := false; !last; {
		var size int64
		size, last = z.nextRecord()
		last = !z.take(size) || last
	}
	return z
}

// nextRecord measures what comes next, by the layouts in PKWARE's APPNOTE, section 4.3.
func (z *zipCopy) nextRecord() (size int64, last bool) {
	number := func(at, width int) int64 {
		var wide [8]byte
		if head, err := z.in.Peek(at + width); err == nil {
			copy(wide[:], head[at:])
		}
		return int64(min(binary.LittleEndian.Uint64(wide[:]), math.MaxInt64/2))
	}
	switch signature, _ := z.in.Peek(4); string(signature) {
	case scan.ZipMagic:
		const sizesFollow, zip64 = 1 << 3, 1
		extraAt, stored := 30+int(number(26, 2)), number(18, 4)
		if stored == math.MaxUint32 && number(extraAt, 2) == zip64 {
			stored = number(extraAt+12, 8)
		}
		if number(6, 2)&sizesFollow == 0 {
			return int64(extraAt) + number(28, 2) + stored, false
		}
	case "PK\x01\x02": // An entry of the directory.
		return 46 + number(28, 2) + number(30, 2) + number(32, 2), false
	case "PK\x06\x06": // The end of a large directory.
		return 12 + number(4, 8), false
	case "PK\x06\x07": // Where that is.
		return 20, false
	case "PK\x05\x06":
		return 22 + number(20, 2), true
	}
	return math.MaxInt64, true
}

// take reports whether the input had so many bytes.
func (z *zipCopy) take(count int64) bool {
	for count > 0 {
		at := z.size % pageSize
		if at == 0 {
			z.pages = append(z.pages, z.arena.Take(pageSize))
		}
		n, err := io.ReadFull(z.in, z.pages[len(z.pages)-1][at:at+min(count, pageSize-at)])
		if z.size, count = z.size+int64(n), count-int64(n); err != nil {
			return false
		}
	}
	return true
}

func (z *zipCopy) ReadAt(data []byte, at int64) (n int, err error) {
	for n < len(data) {
		if at < 0 || at >= z.size {
			return n, io.EOF
		}
		page := z.pages[at/pageSize][at%pageSize:]
		copied := copy(data[n:], page[:min(int64(len(page)), z.size-at)])
		n, at = n+copied, at+int64(copied)
	}
	return n, nil
}
