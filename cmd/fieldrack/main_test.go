package main

import (
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

func TestMain(m *testing.M) { harness.Main(m, main) }
