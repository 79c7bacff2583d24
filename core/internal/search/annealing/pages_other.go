//go:build !linux

package annealing

func preferHugePages([]byte) {}
