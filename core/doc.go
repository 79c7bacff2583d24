// Package core holds quadratic pseudo-Boolean functions and what is known about them.
//
// A [Builder] turns terms into a [Function]. A [Problem] pairs a function with
// its best labeling, its lower bound and its history. Each package below this
// one is a method, and all are called the same way:
//
//	err := essp.Solve(ctx, problem, essp.Options{})
//
// A method never raises the problem's energy and never lowers its bound. When
// its context ends it keeps the best labeling so far and returns nil.
package core
