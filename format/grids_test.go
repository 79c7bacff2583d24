package format_test

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/model"
	"qpbf/format"
)

// storedNPZ is npz as numpy.savez writes a file: not compressed, and with each member's size before it.
func storedNPZ(members ...string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for member := range slices.Chunk(members, 2) {
		size := uint64(len(member[1]))
		header := &zip.FileHeader{Name: member[0] + ".npy", CRC32: crc32.ChecksumIEEE([]byte(member[1])), CompressedSize64: size, UncompressedSize64: size}
		must(io.WriteString(must(archive.CreateRaw(header)), member[1]))
	}
	must(0, archive.Close())
	return file.String()
}

func int8s(shape string, values ...int8) string { return npy("'|i1'", shape, values) }

func byColumns(array string) string { return strings.Replace(array, "False,", "True, ", 1) }

func asStated(input string, o format.ReadOptions) (*core.Problem, error) {
	o.AsStated, o.Name = true, "m.npz"
	problems, _, err := readAll(input, o)
	if err != nil {
		return nil, err
	}
	return problems[0], nil
}

func statedText(t testing.TB, input string) string {
	t.Helper()
	p, err := asStated(input, format.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	text, _ := write(t, "text", p)
	return text
}

// everyArray has two models, since some arrays exclude each other.
var everyArray = [][]string{{
	"unary", npy("'<f4'", "2, 2, 2", []float32{0, 1.5, -2, 0, float32(math.Inf(1)), 3, 0, 0}),
	"table", int8s("2, 2", 0, 2, 2, 1),
	"offsets", int8s("2, 2", 0, 1, 1, -1), "offset_weights", int8s("2, 2, 2", 1, 2, 3, 4, 5, 6, 7, 8),
	"edges", npy("'<u2'", "1, 2", []uint16{0, 3}), "edge_weights", npy("'<f8'", "1,", 0.25),
	"kernel", int8s("1, 3", 1, 2, -1), "kernel_target", npy("'<i4'", "2, 2", []int32{1, 0, 300, 2}), "kernel_weight", int8s("", -2),
	"matrix_data", int8s("3,", 4, 5, 6), "matrix_indices", npy("'<i8'", "3,", []int64{0, 3, 1}), "matrix_indptr", int8s("3,", 0, 2, 3),
	"matrix_target", int8s("2,", 1, 2), "matrix_weights", int8s("2,", 3, -1),
	"features", int8s("1, 2, 2, 1", 0, 100, 0, 50), "feature_weights", int8s("1,", 5),
	"volume", int8s("2,", 1, 3), "constant", npy("'<f8'", "", 7.0), "start", npy("'|b1'", "2, 2", []bool{true, false, true, true}),
}, {
	"unary", int8s("2, 3", 0, 0, 0, 0, 0, 0), "offsets", int8s("1, 1", 1), "offset_weights", int8s("1,", 9),
	"edges", int8s("1, 2", 1, 0), "edge_tables", int8s("1, 3, 3", 1, 2, 3, 4, 5, 6, 7, 8, 9),
	"matrix", int8s("1, 2", 2, -3), "matrix_target", int8s("1,", 4), "start", int8s("2,", 2, 1),
}}

func TestGoldenArrays(t *testing.T) {
	o := format.ReadOptions{AsStated: true, Name: "grid"}
	want, _, err := readAll(storedNPZ(everyArray[0]...)+npz(everyArray[1]...), o)
	if err != nil || len(want) != 2 {
		t.Fatalf("got %d models: %v", len(want), err)
	}
	stream, text := string(must(os.ReadFile("testdata/arrays.qpbf"))), strings.ReplaceAll(string(must(os.ReadFile("testdata/arrays.txt"))), "\r", "")
	if again, _ := write(t, "text", want...); again != text || !strings.HasSuffix(stream, streams(want...)[1]) {
		t.Errorf("the writers changed: the text is\n%s", again)
	}
	for input, copies := range map[string]int{stream: 2, text: 1} {
		problems, _, err := readAll(input, o)
		if again, _ := write(t, "text", must(problems, err)[2*copies-2:]...); len(problems) != 2*copies || again != text {
			t.Errorf("%d models gave\n%s", len(problems), again)
		}
	}
	// The unaries, the steps, the edge, the kernel, the matrix, the Gaussians and the constant; then the step, the edge and the matrix.
	for k, energy := range []float64{(1.5 - 2 + 3 + 0) + (1*2 + 3*1 + 6*2) + 0.25 - 2*(1+1+299*299+1) + (3*64 - 4) + 5 + 7, 9 + 6 + 9} {
		p := want[k]
		if must(0, p.Lower()); p.Energy(p.Labeling) != energy {
			t.Errorf("model %d has the energy %v, not %v", k, p.Energy(p.Labeling), energy)
		}
	}
}

func TestArraysOfAnyTypeAndOrder(t *testing.T) {
	// Some blocks are all zeros, and columns run from one block into the next.
	const height, width, labels = 70, 90, 3
	var rows, columns [height * width * labels]int64
	for k := range 2 * width * labels {
		rows[k] = int64(k % 101)
		columns[(k%labels*width+k/labels%width)*height+k/labels/width] = rows[k]
	}
	shape := fmt.Sprint(height, ",", width, ",", labels)
	want := statedText(t, npz("unary", npy("'<i8'", shape, rows)))
	for code, spell := range map[string]func(int64) any{
		"i1": func(x int64) any { return int8(x) }, "i2": func(x int64) any { return int16(x) }, "i4": func(x int64) any { return int32(x) },
		"u1": func(x int64) any { return uint8(x) }, "u2": func(x int64) any { return uint16(x) }, "u4": func(x int64) any { return uint32(x) },
		"u8": func(x int64) any { return uint64(x) }, "f4": func(x int64) any { return float32(x) }, "f8": func(x int64) any { return float64(x) },
	} {
		var little, big []byte
		for k := range rows {
			little, big = must(binary.Append(little, binary.LittleEndian, spell(columns[k]))), must(binary.Append(big, binary.BigEndian, spell(rows[k])))
		}
		if statedText(t, storedNPZ("unary", byColumns(npy("'<"+code+"'", shape, little)))) != want || statedText(t, npz("unary", npy("'>"+code+"'", shape, big))) != want {
			t.Errorf("%s reads differently", code)
		}
	}
}

func TestBadArraysAreNamed(t *testing.T) {
	unary := []string{"unary", int8s("2, 2", 1, 2, 3, 4)}
	for _, c := range []struct {
		cause   string
		members []string
	}{
		{`"kernal" is not one`, append(unary, "kernal", "")},
		{`"start" has the shape (3,), but needs (2,)`, append(unary, "start", int8s("3,"))},
		{`"start": variable 1 cannot have the value 2`, append(unary, "start", int8s("2,", 0, 2))},
		{`"constant" holds NaN`, append(unary, "constant", npy("'<f8'", "", math.NaN()))},
		{`"table", at the flat index 2, is 9007199254740993`, append(unary, "table", byColumns(npy("'<i8'", "2, 2", []int64{0, 1<<53 + 1, 0, 0})))},
		{`"table" holds complex`, append(unary, "table", npy("'<c8'", "2, 2"))},
		{`"table" holds records`, append(unary, "table", npy(termFields, "2, 2"))},
		{`"unary" is given twice`, append(unary, unary...)},
		{`"unary" goes on`, []string{"unary", int8s("1, 2", 1, 2, 3)}},
		{`"unary" is cut short`, []string{"unary", int8s("7000, 7000, 10", slices.Repeat([]int8{1}, 70000)...)}},
		{`"unary" has the shape (100000, 100000, 2)`, []string{"unary", int8s("100000, 100000, 2")}},
		{`needs the array "unary"`, []string{"kernel", int8s("1,", 1), "kernel_target", int8s("1,", 1)}},
	} {
		for _, file := range []string{npz(c.members...), storedNPZ(c.members...)} {
			if taken := allocated(func() {
				_, err := asStated(file, format.ReadOptions{})
				wantError(t, err, "m.npz", c.cause)
			}); taken > 4<<20 {
				t.Errorf("%s: it took %d bytes", c.cause, taken)
			}
		}
	}
	_, err := asStated(npz(unary...), format.ReadOptions{Spins: true})
	wantError(t, err, "as arrays", "--spins")
	_, err = asStated(npz(unary...), format.ReadOptions{Format: "maxcut"})
	wantError(t, err, "no graph")
	_, err = asStated(strings.Replace(storedNPZ(unary...), "\x01\x02\x03\x04", "\x01\x02\x03\x05", 1), format.ReadOptions{})
	wantError(t, err, `"unary"`, "checksum")
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestEvenImagesAreNoBombs(t *testing.T) {
	const side = 4500
	shape, zeros := fmt.Sprint(side, ",", side), strings.Repeat("\x00", side*side)
	file := npz("unary", int8s(shape+",2")+zeros+zeros, "kernel", int8s("1, 1", 1), "kernel_target", int8s(shape)+zeros)
	if taken := allocated(func() { must(asStated(file, format.ReadOptions{})) }); taken > 9*side*side {
		t.Errorf("costs of 0 took %d bytes", taken)
	}
	for _, data := range []string{strings.Repeat("\x01", side*side), "\x01" + zeros[1:]} {
		_, err := asStated(npz("unary", int8s(shape)+data), format.ReadOptions{})
		wantError(t, err, `"unary"`, "inflates")
	}
	// What was read must also pass from one stage to the next.
	costs := make([]float64, 1000*500*42)
	costs[0] = 1
	stream, _ := write(t, "qpbf", must(model.FromArrays(map[string]model.Array{"unary": {Shape: []int{1000, 500, 42}, Numbers: costs}})))
	must(asStated(stream, format.ReadOptions{}))
}

func TestAnArchiveIsReadOnlyToItsEnd(t *testing.T) {
	file := storedNPZ(everyArray[1]...)
	in, out := io.Pipe()
	defer func() { must(0, out.Close()) }()
	go func() { _, _ = io.WriteString(out, file+binaryFiles[0]+file) }() // The pipe stays open.
	reader := must(format.NewReader(in, format.ReadOptions{Format: "npy"}))
	for _, bits := range []int{6, 2, 6} {
		if p := must(must(reader.Next()).Problem()); p.Function.N() != bits {
			t.Errorf("got %d bits, not %d", p.Function.N(), bits)
		}
	}
}

func TestLabelingsAsArrays(t *testing.T) {
	for _, c := range []struct{ text, descr, shape, data string }{
		{"variables 3 / labeling 101", "|u1", "(3,)", "\x01\x00\x01"},
		{"variables 2 / spins / image 1 2 / labeling 01", "|i1", "(2, 1)", "\xff\x01"},
		{"variables 2 / array domains.shape 1 2 1 257 / array answer.values 256 3", "<u2", "(1, 2, 1)", "\x00\x01\x03\x00"},
		{"variables 1 / array domains.lowest -1 / array domains.highest 128 / array domains.labels 0 / array answer.values -1", "<i2", "(1,)", "\xff\xff"},
		{"variables 0 / array domains.shape 0 4 2 / array answer.values", "|u1", "(0, 4)", ""},
	} {
		p := read(t, "text", lines(c.text))
		file, _ := write(t, "labels-npy", p)
		if header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", c.descr, c.shape); !strings.HasPrefix(file[10:], header) || file[128:] != c.data {
			t.Errorf("%s gave %q", c.text, file)
		}
		if x, err := format.ReadLabeling(strings.NewReader(file), "", p); err != nil || !slices.Equal(x, p.Labeling) {
			t.Errorf("%s came back as %v: %v", c.text, x, err)
		}
		if other, _ := write(t, "npy", p); (other == file) != strings.Contains(c.text, "shape") {
			t.Errorf("%s gave the npy %q", c.text, other)
		}
	}
	p := read(t, "text", lines("variables 6 / image 3 2"))
	if x, err := format.ReadLabeling(strings.NewReader(byColumns(int8s("2, 3", 1, 0, 1, 0, 0, 1))), "", p); err != nil || x.String() != "110001" {
		t.Errorf("got %v: %v", x, err)
	}
	for file, cause := range map[string]string{
		int8s("3, 2", 0, 0, 0, 0, 0, 0): "the shape (3, 2), and the variables (2, 3)", int8s("6,", 0, 0, 0, 2, 0, 0): `variable 3 has the value "2"`,
		int8s("6,", 0): "cut short", npz("x", int8s("6,")): "numpy.save",
	} {
		_, err := format.ReadLabeling(strings.NewReader(file), "", p)
		wantError(t, err, cause)
	}
}

// FuzzNamedArrays gets past the checksums of the archive, and replaces or adds two arrays of a sound model.
func FuzzNamedArrays(f *testing.F) {
	for k, members := range everyArray {
		for member := range slices.Chunk(members, 2) {
			f.Add(k == 1, member[0], member[1], "unary", byColumns(members[1]))
		}
	}
	f.Fuzz(func(t *testing.T, second bool, name, content, otherName, otherContent string) {
		arrays := map[string]string{}
		for member := range slices.Chunk(everyArray[map[bool]int{true: 1}[second]], 2) {
			arrays[member[0]] = member[1]
		}
		arrays[otherName[:min(len(otherName), 100)]], arrays[name[:min(len(name), 100)]] = otherContent, content
		var members []string
		for _, name := range slices.Sorted(maps.Keys(arrays)) {
			members = append(members, name, arrays[name])
		}
		checkAnyInput(t, "npy", storedNPZ(members...))
	})
}

// FuzzArchive changes the archive itself.
func FuzzArchive(f *testing.F) {
	f.Add(storedNPZ(everyArray[0]...))
	f.Add(storedNPZ("unary", int8s("1, 2", 1, 2)) + npz(everyArray[1]...))
	f.Fuzz(func(t *testing.T, input string) { checkAnyInput(t, "npy", input) })
}

var npyHeader = regexp.MustCompile(`(?s)'descr': (.*), 'fortran_order': False, 'shape': (\(.*?\)), }\n(.*)`)

// record has the arrays as the fields of one record in npy.
func record(members ...string) string {
	var fields, data string
	for member := range slices.Chunk(members, 2) {
		parts := npyHeader.FindStringSubmatch(member[1])
		fields, data = fields+fmt.Sprintf("('%s', %s, %s), ", member[0], parts[1], parts[2]), data+parts[3]
	}
	return npy("["+fields+"]", "") + data
}

func TestOneRecordIsAModelToo(t *testing.T) {
	// The first blocks of so long an array are held back.
	long := []string{"unary", int8s("600000, 2", slices.Repeat([]int8{1, 2, 3}, 400_000)...), "constant", int8s("", 4)}
	for _, members := range append(everyArray, long) {
		if statedText(t, record(members...)) != statedText(t, storedNPZ(members...)) {
			t.Errorf("%.200q reads differently", members)
		}
	}
	unary := []string{"unary", int8s("2, 2", 1, 2, 3, 4)}
	for file, cause := range map[string]string{
		record(append(unary, unary...)...):                                             `"unary" is given twice`,
		record(append(unary, "kernal", int8s("1,", 1))...):                             `"kernal" is not one`,
		record(append(unary, "start", int8s("2,", 1))...):                              `"start" is cut short`,
		record("unary", int8s("-1, 2")):                                                `the size "-1"`,
		strings.Replace(record(unary...), "'shape': (), ", "'shape': (2,),", 1):        "a single record",
		record("unary", int8s("7000, 7000, 10", slices.Repeat([]int8{1}, 300_000)...)): `"unary" is cut short`,
	} {
		refusedWithin(t, 4, "npy", file, cause)
	}
}

func FuzzRecord(f *testing.F) {
	f.Add(record(everyArray[0]...))
	f.Add(record(everyArray[1]...) + record("unary", int8s("1, 2", 1, 2)))
	f.Fuzz(func(t *testing.T, input string) { checkAnyInput(t, "npy", input) })
}
