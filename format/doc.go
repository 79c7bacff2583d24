// Package format reads and writes problems: the qpbf stream, its text twin,
// other tools' formats, and labelings.
//
// A [Reader] takes any format that [Formats] lists, plain or compressed, and
// gives one [Record] for each problem. A [Writer] takes records:
//
//	record, err := reader.Next()
//	problem, err := record.Problem()
//	err = essp.Solve(ctx, problem, essp.Options{})
//	err = writer.Write(record)
//
// Errors name the input, the place and the cause. docs/formats.md describes the
// formats, and docs/stream.md specifies the stream.
package format
