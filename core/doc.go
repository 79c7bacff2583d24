// Package core holds quadratic pseudo-Boolean functions and what is known about them.
//
// A [Builder] turns terms into a [Function], and package model builds a [Model]
// with labels and integers. A [Problem] pairs either with its best labeling, its
// lower bound and its history. Most packages below this one are methods, and all
// of those are called the same way:
//
//	err := essp.Solve(ctx, problem, essp.Options{})
//
// A method never raises the problem's energy and never lowers its bound. When
// its context ends it keeps the best labeling so far and returns nil.
package core
