//go:build !linux

package main

import "log"

func main() { log.Fatal("the benchmarks read /proc and use ptys, so they run on Linux only") }
