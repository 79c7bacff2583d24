package format_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"qpbf/format"
)

func littleEndian(values ...any) string {
	var data []byte
	for _, value := range values {
		data = must(binary.Append(data, binary.LittleEndian, value))
	}
	return string(data)
}

func npy(descr, shape string, values ...any) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	return "\x93NUMPY\x01\x00" + littleEndian(uint16(len(header))) + header + littleEndian(values...)
}

// npz takes names and contents in turn.
func npz(members ...string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for member := range slices.Chunk(members, 2) {
		must(io.WriteString(must(archive.Create(member[0]+".npy")), member[1]))
	}
	must(0, archive.Close())
	return file.String()
}

func csr(n int64, starts, columns []int32) string {
	return npz("format", npy("'|S3'", "", []byte("csr")), "shape", npy("'<i8'", "2,", n, n), "indptr", npy("'<i4'", "3,", starts),
		"indices", npy("'<i4'", "3,", columns), "data", npy("'<f4'", "3,", []float32{-3, -4, 2}))
}

func binaryBQM(shape string, body ...any) string {
	header := `{"dtype": "float64", "itype": "int32", "ntype": "int32", "vartype": "BINARY", "variables": true, "shape": [` + shape + `]}`
	return "DIMODBQM\x02\x00" + littleEndian(uint32(len(header))) + header + littleEndian(body...)
}

func xzed(text string) string {
	var file bytes.Buffer
	w := must(xz.NewWriter(&file))
	must(io.WriteString(w, text))
	must(0, w.Close())
	return file.String()
}

const termFields = "[('i', '<i4'), ('j', '<i4'), ('w', '<f8')]"

// Each is -3 x0 + 2 x1 - 4 x0 x1.
var binaryFiles = []string{
	npy("'<f8'", "2, 2", []float64{-3, -1, -3, 2}),
	npy("'|i1'", "2, 2", []int8{-3, 0, -4, 2}),
	npy("'<f2'", "2, 2", []uint16{0xc200, 0xc400, 0, 0x4000}),
	npy(termFields, "3,", []int32{0, 0}, -3.0, []int32{1, 0}, -4.0, []int32{1, 1}, 2.0),
	npz("Q", npy("'<i2'", "2, 2", []int16{-3, -4, 0, 2})),
	csr(2, []int32{0, 2, 3}, []int32{0, 1, 1}),
	binaryBQM("2, 1", 0.0, int32(0), -3.0, int32(1), 2.0, int32(1), -4.0, int32(0), -4.0, []byte("VARS"), uint32(9), []byte(`["a",[1]]`)),
	xzed(npy("'<f8'", "2, 2", []float64{-3, -1, -3, 2})),
}

func TestBinaryFilesAndEveryCutOfThem(t *testing.T) {
	for k, file := range binaryFiles {
		if got := energies(read(t, "", file)); !slices.Equal(got, []float64{0, -3, 2, -5}) {
			t.Errorf("file %d has the energies %v", k, got)
		}
		for length := range len(file) {
			if _, _, err := readAll(file[:length], format.ReadOptions{}); err == nil {
				t.Errorf("file %d was read from %d of its %d bytes", k, length, len(file))
			}
		}
	}
}

func TestBadBinaryFiles(t *testing.T) {
	for file, cause := range map[string]string{
		npy("'<f8'", "2, 2", []float64{1, math.Inf(1), 0, 0}): "[0, 1] is +Inf",
		npy("'|O'", "2, 2"):                                           "pickle",
		npy("'<f8'", "2000000000, 2000000000"):                        "--max-variables",
		npy("'<f8'", "49000000, 49000000", 1.0):                       "cut short",
		npy(termFields, "1,", []int32{-1, 0}, 1.0):                    "index -1",
		npy(termFields, "2000000000,"):                                "cut short",
		binaryFiles[0] + "and more":                                   "array 2",
		csr(2, []int32{0, 2, 3}, []int32{0, 2, 1}):                    "index 2",
		csr(2, []int32{0, 2, 1}, []int32{0, 1, 1}):                    "falls",
		csr(2000000000, nil, nil):                                     "--max-variables",
		npz("Q", npy("'|i1'", "0, 0")+strings.Repeat("\x00", 20<<20)): "inflates",
		binaryBQM("49000000, 499000000"):                              "cut short",
		binaryBQM("2, 2000000000"):                                    "--max-pairs",
		xzed("variables 1")[:16] + "\x28" + xzed("")[17:]:             "window",
		"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a":                       "window",
		gzipped("variables 1") + "\x00\x00 not another member":        "damaged",
	} {
		refusedWithin(t, 4, "", file, cause)
	}
}

func TestMoreCompression(t *testing.T) {
	const text = "variables 3\n"
	longWindow := "\x28\xb5\x2f\xfd\x00\x90" + string([]byte{byte(len(text)<<3 | 1), 0, 0}) + text // as zstd --long=28 writes to a pipe
	for _, file := range []string{xzed(text), gzipped(text) + "\x00\x00\x00", "\x53\x2a\x4d\x18\x02\x00\x00\x00hi" + zstded(text), longWindow} {
		if n := read(t, "", file).Function.N(); n != 3 {
			t.Errorf("%q has %d variables", file, n)
		}
	}
}

func TestArraysAreReadAsTheyArrive(t *testing.T) {
	p := read(t, "", dictOfQ)
	array, _ := write(t, "npy", p)
	var pipe bytes.Buffer // Reading ahead would meet its end, and lose the later arrays.
	pipe.WriteString(array)
	reader := must(format.NewReader(&pipe, format.ReadOptions{}))
	for range 3 {
		if got := energies(must(must(reader.Next()).Problem())); !slices.Equal(got, energies(p)) {
			t.Errorf("the energies are %v", got)
		}
		pipe.WriteString(array)
	}
}

func TestDenseArraysAgreeWithRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 15, 16, 17, 33, 50} {
		rows, density := make([][]float64, n), random.Float64()
		for u := range rows {
			rows[u] = make([]float64, n)
			for v := range n {
				if random.Float64() < density {
					rows[u][v] = float64(random.IntN(9) - 4)
				}
			}
		}
		got, _ := write(t, "coo", read(t, "npy", npy("'<f8'", fmt.Sprint(n, ",", n), slices.Concat(rows...))))
		if want, _ := write(t, "coo", read(t, "python", fmt.Sprint(rows))); got != want {
			t.Errorf("%v gives\n%s", rows, got)
		}
	}
	_, _, err := readAll(npy("'|i1'", "3, 3", bytes.Repeat([]byte{1}, 9)), format.ReadOptions{MaxPairs: 2})
	wantError(t, err, "--max-pairs")
}

func FuzzBinary(f *testing.F) {
	for _, file := range binaryFiles {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, input string) {
		for _, from := range []string{"npy", "bqm", "maxcut"} {
			checkAnyInput(t, from, input)
		}
	})
}

// FuzzSparse gets past the checksums of the archive.
func FuzzSparse(f *testing.F) {
	for layout, data := range map[string]string{"coo": "2,", "csr": "2,", "bsr": "2, 1, 1", "dia": "1, 2"} {
		f.Add(layout, uint8(2), []byte{0, 1, 2}, []byte{1, 0}, npy("'|i1'", data, []int8{3, -4}))
	}
	f.Fuzz(func(t *testing.T, layout string, n uint8, first, second []byte, data string) {
		a, b := npy("'|i1'", fmt.Sprint(len(first), ","), first), npy("'|i1'", fmt.Sprint(len(second), ","), second)
		checkAnyInput(t, "npy", npz("format", npy("'|S3'", "", []byte(layout)), "shape", npy("'|u1'", "2,", n, n),
			"row", a, "indptr", a, "offsets", a, "col", b, "indices", b, "data", data))
	})
}
