// Package qubo reads and writes lists of terms on bits or spins, and graphs.
package qubo
