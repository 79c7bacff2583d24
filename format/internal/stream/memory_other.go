//go:build !linux

package stream

func preferHugePages([]byte) {}
