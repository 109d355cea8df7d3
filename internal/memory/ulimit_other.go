//go:build !linux

package memory

// Ulimited is false, since only Linux's ulimits are heeded.
func Ulimited() bool { return false }
