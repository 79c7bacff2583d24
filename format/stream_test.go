package format_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"qpbf/core"
	"qpbf/format"
)

// The helpers below build streams from docs/stream.md, apart from the writer.

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func chunk(kind string, payload []byte) string {
	head := le.AppendUint32([]byte("\x89QPB"+kind), uint32(len(payload)))
	head = le.AppendUint32(head, crc32.Checksum(payload, castagnoli))
	return string(le.AppendUint32(head, crc32.Checksum(head, castagnoli))) + string(payload)
}

func wrap(header, frame string) string {
	wrapper := le.AppendUint32([]byte("\x5b\x2a\x4d\x18\x1c\x00\x00\x00"+header[:20]), uint32(len(frame)))
	return string(le.AppendUint32(wrapper, crc32.Checksum([]byte(frame), castagnoli))) + frame
}

func sizeChunk(n, m uint64) string {
	return chunk("SIZE", append(le.AppendUint64(le.AppendUint64(nil, n), m), make([]byte, 9)...))
}

func streamOf(chunks ...string) string { return streamOfVersion(1, chunks...) }

func streamOfVersion(version uint32, chunks ...string) string {
	var sum uint32
	for _, c := range chunks {
		sum = crc32.Update(sum, castagnoli, []byte(c[strings.Index(c, "\x89QPB"):][4:16]))
	}
	return chunk("OPEN", le.AppendUint32(nil, version)) + strings.Join(chunks, "") +
		chunk("DONE", le.AppendUint32(nil, sum)) + chunk("STOP", le.AppendUint64(nil, 1))
}

func streams(problems ...*core.Problem) []string {
	packed, _, err := writeAll(format.WriteOptions{}, problems...)
	plain, _, other := writeAll(format.WriteOptions{Uncompressed: true}, problems...)
	return must([]string{packed, plain}, errors.Join(err, other))
}

// pass copies records as a stage does, calling change, if any, on each problem.
func pass(input string, o format.WriteOptions, change func(*core.Problem)) string {
	var output bytes.Buffer
	r, w := must(format.NewReader(strings.NewReader(input), format.ReadOptions{})), must(format.NewWriter(&output, o))
	for {
		record, err := r.Next()
		if errors.Is(err, io.EOF) {
			must(0, w.Close())
			return output.String()
		}
		if must(record, err); change != nil {
			change(must(record.Problem()))
		}
		must(0, w.Write(record))
	}
}

// requireFull makes a new field of Problem fail the tests until it is stored.
func requireFull(t *testing.T, path string, v reflect.Value) {
	switch {
	case path == "Problem.Model": // A record holds either that or its lowering. See TestGoldenVersion3.
	case v.IsZero():
		t.Errorf("newestProblem lacks %s", path)
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			requireFull(t, path+"."+field.Name, value)
		}
	}
}

func TestEveryFieldIsKept(t *testing.T) {
	p := newestProblem()
	p.Conflict = &core.Conflict{Constraints: []int{0, 3}, Conditions: []string{"b c = 1", "100% #odd"}, Minimal: true}
	requireFull(t, "Problem", reflect.ValueOf(*p))
	requireFull(t, "Stage", reflect.ValueOf(p.Stages[1]))
	text, _ := write(t, "text", p)
	for _, output := range append(streams(p), text, gzipped(streams(p)[0]), zstded(streams(p)[1])) {
		if q := read(t, "", output); !reflect.DeepEqual(p, q) {
			t.Errorf("got %+v, want %+v", q, p)
		}
	}
}

func TestEveryTypeOfBlockIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	among := func(values ...float64) func() float64 {
		return func() float64 { return values[random.IntN(len(values))] }
	}
	for k, weight := range []func() float64{
		among(0.1), among(-128, 127), among(-129, 1), among(128, 1), among(-32768, 32767), among(32768, 1), among(math.MinInt32, math.MaxInt32),
		among(math.MaxInt32+1, 1), among(0.5, 3), among(1e100, 5e-324, 1), random.NormFloat64,
	} {
		// 400 variables give more pairs than one block holds.
		p := randomProblem(random, 400, weight)
		if !reflect.DeepEqual(p, read(t, "", streams(p)[k%2])) {
			t.Errorf("weights %d came back changed", k)
		}
	}
}

func TestGoldenVersion1(t *testing.T) {
	golden := string(must(os.ReadFile("testdata/version1.qpbf")))
	problems, _, err := readAll(golden, format.ReadOptions{})
	if want := []*core.Problem{fullProblem(), fullProblem()}; err != nil || !reflect.DeepEqual(problems, want) {
		t.Errorf("got %+v, error %v", problems, err)
	}
	// The file is a compressed stream and a plain one. Only the second's bytes are fixed.
	if !strings.HasSuffix(golden, streams(fullProblem())[1]) || format.StreamVersion != 1 {
		t.Error("the writer no longer writes version 1")
	}
	if text, _ := write(t, "text", fullProblem()); text != strings.ReplaceAll(string(must(os.ReadFile("testdata/version1.txt"))), "\r", "") {
		t.Errorf("the text changed to\n%s", text)
	}
}

func TestDamageIsAnErrorAndEarlierRecordsComeOut(t *testing.T) {
	want := []*core.Problem{read(t, "coo", "0 1 -1"), newestProblem()}
	for k, whole := range streams(want...) {
		// The first record ends where the end marker of a stream of it alone starts.
		firstEnd := strings.Index(streams(want[0])[k], "\x89QPBSTOP")
		check := func(damaged string, at int) {
			got, _, err := readAll(damaged, format.ReadOptions{})
			if err == nil || at >= firstEnd && len(got) == 0 || len(got) > 0 && !reflect.DeepEqual(got, want[:len(got)]) {
				t.Fatalf("stream %d, damaged at byte %d: %d records, error %v", k, at, len(got), err)
			}
		}
		for at := range len(whole) {
			check(whole[:at], at)
			check(whole[:at]+whole[at+1:], at)
			for _, mask := range []byte{1, 0x0b, 0x80, 0xff} {
				check(whole[:at]+string([]byte{whole[at] ^ mask})+whole[at+1:], at)
			}
			if at > 0 {
				check(whole[:at]+whole, at)
			}
		}
		check(whole+"\n", len(whole))
	}
}

func TestLostChunksAndRecordsAreErrors(t *testing.T) {
	parts := strings.SplitAfter(streams(fullProblem(), newestProblem())[1], "\x89QPB")
	for from := 1; from < len(parts)-1; from++ {
		for to := from + 1; to < len(parts); to++ {
			if _, _, err := readAll(strings.Join(slices.Concat(parts[:from], parts[to:]), ""), format.ReadOptions{}); err == nil {
				t.Errorf("no error without chunks %d to %d", from, to-1)
			}
		}
	}
}

func TestStreamsConcatenate(t *testing.T) {
	all := strings.Join(slices.Concat(streams(fullProblem()), streams(), streams(fullProblem(), fullProblem())), "")
	if problems, _, err := readAll(all, format.ReadOptions{}); len(problems) != 6 || err != nil {
		t.Errorf("got %d records, error %v", len(problems), err)
	}
	_, _, err := readAll("", format.ReadOptions{})
	wantError(t, err, "empty")
	_, _, err = readAll(chunk("OPEN", le.AppendUint32(nil, 4)), format.ReadOptions{})
	wantError(t, err, "version 4")
}

func TestZstdTurnsAStreamIntoItsPlainForm(t *testing.T) {
	both := streams(fullProblem())
	if plain := must(must(zstd.NewReader(nil)).DecodeAll([]byte(both[0]), nil)); string(plain) != both[1] {
		t.Error("the frames do not hold the plain stream")
	}
	if pass(both[0], format.WriteOptions{Uncompressed: true}, nil) != both[1] || pass(both[1], format.WriteOptions{}, nil) != both[0] {
		t.Error("passing on does not change between the two forms")
	}
}

func TestBytesArePassedOn(t *testing.T) {
	// The writer would store this column as a repeat, and would compress it otherwise.
	linear, unknown := chunk("LINE", []byte{1, 7, 7}), chunk("xtra", []byte("from the future"))
	linear = wrap(linear, string(must(zstd.NewWriter(nil, zstd.WithEncoderCRC(false))).EncodeAll([]byte(linear), nil)))
	input := streamOf(sizeChunk(2, 0), linear, unknown, chunk("DEGR", []byte{1, 0, 0}))
	relabel, negate := func(p *core.Problem) { p.Labeling = core.Labeling{1, 0} }, func(p *core.Problem) { p.SetSense(true) }
	for k, c := range []struct {
		change func(*core.Problem)
		passed bool
		energy float64
	}{{nil, true, 7}, {relabel, true, 7}, {negate, false, -7}} {
		output := pass(input, format.WriteOptions{}, c.change)
		p := read(t, "", output)
		if strings.Contains(output, linear) != c.passed || p.Energy(core.Labeling{1, 0}) != c.energy || (p.Labeling != nil) != (k == 1) {
			t.Errorf("change %d: got %+v", k, p)
		}
		viaText := pass(output, format.WriteOptions{Format: "text"}, nil)
		if !strings.Contains(pass(viaText, format.WriteOptions{Uncompressed: true}, nil), unknown) {
			t.Errorf("change %d lost the unknown section", k)
		}
	}
}

func TestMalformedRecordsWithGoodChecksums(t *testing.T) {
	column := func(kind string, values ...byte) string { return chunk(kind, append([]byte{1}, values...)) }
	size, linear, weights := sizeChunk(2, 1), column("LINE", 0, 0), column("WGHT", 5)
	for cause, chunks := range map[string][]string{
		"shorter":        {size, linear, column("DEGR", 1, 0), weights},
		"longer":         {size, linear, linear},
		"more pairs":     {size, linear, column("DEGR", 1, 1), column("GAPS", 1), weights},
		"out of range":   {size, linear, column("DEGR", 1, 0), column("GAPS", 2), weights},
		"not a count":    {size, linear, column("DEGR", 1, 0), column("GAPS", 0xff), weights},
		"wrong type":     {size, linear, column("DEGR", 1), column("GAPS", 1), weights},
		"start with":     {linear},
		"cannot have":    {sizeChunk(2, 2)},
		"2 values for 0": {sizeChunk(0, 0), chunk("NOTE", []byte("labeling 01\n"))},
	} {
		_, _, err := readAll(streamOf(chunks...), format.ReadOptions{})
		wantError(t, err, cause)
	}
}

func TestEachRecordArrivesBeforeTheNextIsWritten(t *testing.T) {
	for _, name := range []string{"qpbf", "text"} {
		out, in := io.Pipe()
		go func() {
			must(0, must(format.NewWriter(in, format.WriteOptions{Format: name})).Write(format.NewRecord(fullProblem())))
		}()
		r := must(format.NewReader(out, format.ReadOptions{}))
		if p := must(must(r.Next()).Problem()); !reflect.DeepEqual(p, fullProblem()) {
			t.Errorf("%s: got %+v", name, p)
		}
		must(0, r.Close())
	}
}
