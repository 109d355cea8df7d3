package cli_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"image"
	"image/jpeg"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"sprestore/internal/cli"
)

func TestMain(m *testing.M) {
	// The race detector otherwise sleeps for a second at the end of every command.
	os.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
	// An emulated test binary cannot start itself, so scripts/test-arm64.sh supplies the program.
	if program := os.Getenv("SPRESTORE_TEST_PROGRAM"); program != "" {
		os.Setenv("PATH", filepath.Dir(program)+string(filepath.ListSeparator)+os.Getenv("PATH"))
		os.Exit(m.Run())
	}
	testscript.Main(m, map[string]func(){"sprestore": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

// TestScripts runs testdata/script. Each script starts with $IMAGES set to testimages/, and with
// clean.pgm, clean.ppm and clean.jpg, which are 48x40.
func TestScripts(t *testing.T) {
	images, err := filepath.Abs("../../testimages")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("IMAGES", images)
			env.Setenv("GORACE", os.Getenv("GORACE"))
			var photo bytes.Buffer
			return errors.Join(
				jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 48, 40)), nil),
				os.WriteFile(filepath.Join(env.WorkDir, "clean.jpg"), photo.Bytes(), 0o666),
				os.WriteFile(filepath.Join(env.WorkDir, "clean.pgm"), ramp(1), 0o666),
				os.WriteFile(filepath.Join(env.WorkDir, "clean.ppm"), ramp(3), 0o666))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "field": field, "concat": concat},
	})
}

// ramp returns a smooth Netpbm image with 1 or 3 channels, and neither black nor white.
func ramp(channels int) []byte {
	data := []byte(map[int]string{1: "P5", 3: "P6"}[channels] + "\n48 40\n255\n")
	for y := range 40 {
		for x := range 48 {
			for c := range channels {
				data = append(data, byte(50+x+2*y+20*c))
			}
		}
	}
	return data
}

// status N COMMAND... runs a command that must exit with status N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// field FILE NAME LOW HIGH checks that a number lies in a range in every line of JSON. NAME may be a.b.
func field(ts *testscript.TestScript, _ bool, args []string) {
	low, errLow := strconv.ParseFloat(args[2], 64)
	high, errHigh := strconv.ParseFloat(args[3], 64)
	ts.Check(errors.Join(errLow, errHigh))
	for line := range strings.SplitSeq(strings.TrimSpace(ts.ReadFile(args[0])), "\n") {
		var value any
		ts.Check(json.Unmarshal([]byte(line), &value))
		for key := range strings.SplitSeq(args[1], ".") {
			object, _ := value.(map[string]any)
			value = object[key]
		}
		if v, ok := value.(float64); !ok || v < low || v > high {
			ts.Fatalf("%s is %v, want %v to %v", args[1], value, low, high)
		}
	}
}

// concat OUT FILE... joins files.
func concat(ts *testscript.TestScript, _ bool, args []string) {
	var all []byte
	for _, name := range args[1:] {
		all = append(all, ts.ReadFile(name)...)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), all, 0o666))
}
