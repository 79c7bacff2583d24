//go:build !linux

package heat

func preferHugePages([]byte) {}
