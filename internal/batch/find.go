package batch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
)

// Input is a file to read.
type Input struct {
	Path string
	rel  int32 // where Rel starts in Path
	// found is set for a file that a search came across, and alone if its folder holds nothing but images.
	found, alone bool
	// shadowed is set for a file that gives way to another with the same output.
	shadowed bool
}

// File returns the input for a file that was named by itself.
func File(path string) Input {
	folder, _ := filepath.Split(path)
	return Input{Path: path, rel: int32(len(folder))}
}

func (in Input) mayHaveSidecars() bool { return !in.alone && in.Path != Std }

// optional reports whether the input is a FITS or Y4M file that a search came across. A run may not be meant for those.
func (in Input) optional() bool {
	format, _ := codec.ByExtension(in.Path)
	return in.found && (format.IsFITS() || format == codec.Y4M)
}

// Rel returns the path below the folder that the input was found in, or the last element of a file named by itself.
func (in Input) Rel() string { return in.Path[in.rel:] }

// Found is the result of a search for images.
type Found struct {
	Inputs []Input
	// Others counts the files in the folders that are not images.
	Others int
	// LeftOut lists the excluded folders that the search came across.
	LeftOut []string
}

// Find lists the files among paths, and the images at any depth in the folders among them, in order
// of name. It follows symbolic links, and does not descend into the excluded folders. What is missing
// or unreadable is listed too, so that it fails in its turn when it is opened.
func Find(paths []string, exclude ...string) Found {
	w := walker{exclude: exclude}
	for _, path := range paths {
		if IsFolder(path) {
			w.walk(path, len(join(path, "")), nil)
		} else {
			w.Inputs = append(w.Inputs, File(path))
		}
	}
	return w.Found
}

type walker struct {
	Found
	exclude []string
}

func (w *walker) walk(folder string, rel int, ancestors []fs.FileInfo) {
	info, err := os.Stat(folder)
	if err == nil && len(ancestors) > 0 && w.skips(info, ancestors) {
		return
	}
	entries, err := readFolder(folder)
	if err != nil {
		w.Inputs = append(w.Inputs, Input{Path: folder, rel: int32(min(rel, len(folder)))})
		return
	}
	alone := !slices.ContainsFunc(entries, func(e entry) bool { return !e.kind.IsDir() && !isImageName(filepath.Base(e.path)) })
	for _, e := range entries {
		if e.kind&(fs.ModeSymlink|fs.ModeIrregular) != 0 { // Windows has junctions as irregular files
			e.kind = 0
			if target, err := os.Stat(e.path); err == nil {
				e.kind = target.Mode().Type()
			}
		}
		switch {
		case e.kind.IsDir():
			w.walk(e.path, rel, append(ancestors, info))
		case e.kind.IsRegular() && isImageName(filepath.Base(e.path)):
			w.Inputs = append(w.Inputs, Input{Path: e.path, rel: int32(rel), found: true, alone: alone})
		default:
			w.Others++
		}
	}
}

// skips reports whether a folder is excluded, or is reached through a link from inside itself.
func (w *walker) skips(folder fs.FileInfo, ancestors []fs.FileInfo) bool {
	for _, path := range w.exclude {
		// Looked up each time, since another shard may make the output folder during the search.
		if excluded, err := os.Stat(path); err == nil && os.SameFile(folder, excluded) {
			w.LeftOut = append(w.LeftOut, path)
			return true
		}
	}
	return slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, folder) })
}

// isImageName leaves out the ._ files in which macOS keeps attributes on other systems' disks.
func isImageName(name string) bool {
	_, ok := codec.ByExtension(name)
	return ok && !strings.HasPrefix(name, "._")
}

type entry struct {
	path string
	kind fs.FileMode
}

// readFolder is os.ReadDir in a third of the memory, which counts when one folder holds a million files.
func readFolder(folder string) ([]entry, error) {
	file, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var entries []entry
	for {
		some, err := file.ReadDir(1024)
		if err == io.EOF {
			slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.path, b.path) })
			return entries, nil
		} else if err != nil {
			return nil, err
		}
		for _, e := range some {
			entries = append(entries, entry{join(folder, e.Name()), e.Type()})
		}
	}
}

// join is filepath.Join without its cleaning, which misreads ".." after a symbolic link.
func join(folder, name string) string {
	if folder == "" || os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}

// Exists reports whether path names a file or a folder.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// IsFolder reports whether path names a folder, or a link to one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return path != Std && err == nil && info.IsDir()
}

// HoldsNoImage reports whether an input's failure only says that a search came across a file of tables.
func (in Input) HoldsNoImage(err error) bool {
	return in.optional() && errors.Is(err, frame.ErrNoImage)
}
