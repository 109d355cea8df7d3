package cli

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"sprestore/internal/batch"
	"sprestore/internal/codec"
)

// The flags that several commands have, each followed by its reader.

var jobsFlag = flag{name: "jobs", short: "j", value: "N", usage: "threads to use", byDefault: "all cores"}

// applyJobs limits the whole process to the threads that -j allows.
func (a *arguments) applyJobs() {
	const most = 1024 // each costs memory, whether or not there is a core for it
	if jobs := a.whole(jobsFlag.name, 0, 1, unbounded); jobs > 0 {
		runtime.GOMAXPROCS(min(jobs, most))
	}
}

var maxPixelsFlag = flag{name: "max-pixels", value: "N", usage: "refuse larger images from their header", byDefault: "1e9"}

func (a *arguments) maxPixels() int64 { return int64(a.whole(maxPixelsFlag.name, 1e9, 1, unbounded)) }

var seedFlag = flag{name: "seed", value: "N", usage: "the same seed gives the same noise", byDefault: "1"}

func (a *arguments) seed() uint64 {
	return parsed(a, seedFlag.name, 1, func(text string) (uint64, error) {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return 0, fmt.Errorf("%q is not a whole number, 0 or more", text)
		}
		return seed, nil
	})
}

var formatFlag = flag{
	name: "format", short: "f", value: "NAME", choices: []string{"png", "pnm", "tiff", "fits", "fits.gz", "y4m"},
	usage: "png, pnm, tiff, fits, fits.gz or y4m", byDefault: "-o's extension, or else the input's",
}

func (a *arguments) format() codec.Format { return parsed(a, formatFlag.name, 0, codec.ParseFormat) }

var outputFlag = flag{name: "output", short: "o", value: "FILE", usage: "write the image here", byDefault: "standard output"}

// imagePath reads a flag that names an image to write, in the given format or that of its extension.
func (a *arguments) imagePath(name, byDefault string, format codec.Format) string {
	path := destination(cmp.Or(a.text(name), byDefault))
	named, known := codec.ByExtension(path)
	switch {
	case path == "":
	case path == batch.Std && isTerminal(os.Stdout):
		a.refuse("an image is not written to a terminal; use --%s FILE, or redirect standard output", name)
	case batch.IsFolder(path) || os.IsPathSeparator(path[len(path)-1]):
		a.refuse("%s: is a folder; --%s takes the name of a file", batch.Printable(path), name)
	case format == 0 && known && !named.Writable():
		a.refuse("%s: %s can be read but not written; use .png, .tif, .pnm or .fits", batch.Printable(path), named)
	}
	return path
}

// destination returns batch.Std for the other names of standard output, such as /dev/stdout.
func destination(path string) string {
	if path != "" && path != batch.Std && path != os.DevNull && isStream(path, os.Stdout) {
		return batch.Std
	}
	return path
}

// isStream reports whether path names the file that is open as stream.
func isStream(path string, stream *os.File) bool {
	named, err := os.Stat(path)
	if err != nil {
		return false
	}
	open, err := stream.Stat()
	return err == nil && os.SameFile(named, open)
}

// onlyInput returns the one operand, or batch.Std if there is none.
func (a *arguments) onlyInput() string {
	path := batch.Std
	if len(a.files) > 0 {
		path = a.files[0]
	}
	if path == batch.Std && isTerminal(os.Stdin) {
		a.refuse("no input; name a file, or pipe an image in")
	}
	return path
}
