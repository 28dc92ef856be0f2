//go:build !linux

package engine

func newSleeper(clock realClock) sleeper { return newTimerSleeper(clock) }
