package store

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

var kills = flag.Int("kills", 8, "how many times to kill the saving process")

// saverFolder, in the environment, makes the test binary a process that saves.
const saverFolder = "FIELDRACK_TEST_SAVER"

const keysInASave = 6

func TestMain(m *testing.M) {
	if dir := os.Getenv(saverFolder); dir != "" {
		fmt.Fprintln(os.Stderr, saveUntilKilled(dir))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// saveUntilKilled writes a rising number under several keys, and prints those
// that were confirmed.
func saveUntilKilled(dir string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	fmt.Println(0)
	s, err := Open(dir)
	if err != nil {
		return err
	}
	memory, err := s.Memory(ctx, dve)
	if err != nil {
		return err
	}
	for n := numberIn(string(memory.Records["0"])) + 1; ; n++ {
		changes := make([]Change, keysInASave)
		for key := range changes {
			changes[key] = record(strconv.Itoa(key), strings.Repeat(strconv.Itoa(n)+" ", 2000)) // several pages
		}
		if ticket := s.Queue(changes...); n%3 == 0 {
			if err := s.Wait(ctx, ticket); err != nil {
				return err
			}
			fmt.Println(n)
		}
	}
}

func numberIn(value string) int {
	first, _, _ := strings.Cut(value, " ")
	n, _ := strconv.Atoi(first)
	return n
}

// killSaver starts a saver, kills it a while after it has printed so many lines,
// and returns the last number that it confirmed.
func killSaver(t *testing.T, dir string, lines int, delay time.Duration) (confirmed int) {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	saver := exec.CommandContext(t.Context(), self)
	saver.Env, saver.Stderr = append(os.Environ(), saverFolder+"="+dir), os.Stderr
	output, err := saver.StdoutPipe()
	must(t, err)
	must(t, saver.Start())
	for printed := bufio.NewScanner(output); printed.Scan(); {
		confirmed = numberIn(printed.Text())
		if lines--; lines == 0 {
			time.Sleep(delay)
			must(t, saver.Process.Kill())
		}
	}
	if err := saver.Wait(); lines > 0 {
		t.Fatalf("the saver ended by itself: %v", err)
	}
	return confirmed
}

func wantWholeSave(t *testing.T, dir string, confirmed int) {
	t.Helper()
	s := openWith(t, Open, dir)
	records := recordsOf(t, s)
	must(t, s.Close())
	if stored := numberIn(records["0"]); stored < confirmed {
		t.Fatalf("save %d was confirmed, but %d is stored", confirmed, stored)
	}
	for key := range keysInASave {
		if records[strconv.Itoa(key)] != records["0"] {
			t.Fatalf("key %d is not of the same save as key 0", key)
		}
	}
	must(t, checkBackup(t.Context(), filepath.Join(dir, databaseName)))
}

func TestAKillLosesNothingConfirmedAndHalvesNothing(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	for range *kills {
		confirmed := killSaver(t, dir, 2+random.IntN(5), time.Duration(random.IntN(5000))*time.Microsecond)
		wantWholeSave(t, dir, confirmed)
	}
}

func TestAKillDuringTheFirstStartDoesNoHarm(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range *kills {
		dir := t.TempDir()
		wantWholeSave(t, dir, killSaver(t, dir, 1, time.Duration(random.IntN(15_000))*time.Microsecond))
	}
}
