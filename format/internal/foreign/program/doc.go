// Package program reads and writes objectives with rows: integer programs, and clauses.
package program
