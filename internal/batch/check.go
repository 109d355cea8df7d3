package batch

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// Check refuses a plan that would write a file twice or write over one that it reads, by whatever
// path or link. It drops inputs that are listed twice. It covers all shards, as they may clash with
// each other.
func (p *Plan) Check() error {
	c := checker{
		Plan: p, seed: maphash.MakeSeed(), folders: map[string]folder{},
		claimed: make(map[uint64]use, len(p.Inputs)), replaced: map[fileID]use{},
	}
	if err := c.claim(use{role: report}); err != nil {
		return err
	}
	kept := 0
	for _, in := range p.Inputs {
		p.Inputs[kept] = in
		err := c.claim(use{int32(kept), output})
		if err == errRepeated {
			continue
		}
		if err == nil && !p.Inputs[kept].shadowed {
			err = c.claim(use{int32(kept), maskOutput})
		}
		if err != nil {
			return err
		}
		kept++
	}
	p.Inputs = p.Inputs[:kept]
	return c.protectReads()
}

// use is one file that a plan reads or writes. Paths are worked out again when they are needed,
// so that the tables for a million inputs stay small.
type use struct {
	index int32 // in Inputs
	role  role
}

type role uint8

const (
	input role = iota
	mask
	protected
	ref
	list
	psf
	output
	maskOutput
	report
)

// fileID is the same for all paths and hard links to a file.
type fileID struct{ device, index uint64 }

type checker struct {
	*Plan
	seed     maphash.Seed
	folders  map[string]folder
	claimed  map[uint64]use // by the hash of the real path
	replaced map[fileID]use // the files that exist and would be written
}

var errRepeated = errors.New("the input is listed twice")

// path returns the file's path, or "" if the plan has no such file.
func (c *checker) path(u use) (path string) {
	switch u.role {
	case input:
		path = c.Inputs[u.index].Path
	case mask:
		path, _ = c.Mask.find(c.Inputs[u.index])
	case protected:
		path, _ = c.Protect.find(c.Inputs[u.index])
	case ref:
		path, _ = c.Ref.find(c.Inputs[u.index])
	case list:
		path = c.List
	case psf:
		path = c.PSF
	case output:
		path = c.output(c.Inputs[u.index])
	case maskOutput:
		path = c.maskOutput(c.Inputs[u.index])
	case report:
		path = c.Report
	}
	return path
}

func (c *checker) describe(u use) string {
	what := [...]string{
		input: "an input", mask: "the --mask", protected: "the --protect", ref: "the --ref", list: "the --files-from list", psf: "the --psf",
		output: "the output", maskOutput: "the --mask-out", report: "the report",
	}[u.role]
	if !c.Single() && (u.role == output || u.role == maskOutput) {
		what += " for " + Printable(c.Inputs[u.index].Path)
	}
	return what
}

// claim notes a file that will be written.
func (c *checker) claim(u use) error {
	path := c.path(u)
	if path == "" {
		return nil
	}
	real, info := c.resolve(path)
	if info != nil && !info.Mode().IsRegular() {
		return nil // devices and pipes lose nothing by being shared
	}
	key := maphash.String(c.seed, real)
	if other, taken := c.claimed[key]; taken {
		if otherReal, _ := c.resolve(c.path(other)); otherReal == real && (!c.shadowed(other) || u.role == output && c.Inputs[u.index].optional()) {
			if err := c.clash(u, other); err != nil || c.shadowed(u) {
				return err
			}
		}
	}
	c.claimed[key] = u
	if info == nil {
		return nil
	}
	// In place, an output is an input by design, and must not hide another write to that file.
	if id, ok := identify(path, info); ok {
		if _, taken := c.replaced[id]; !taken || u.role != output {
			c.replaced[id] = u
		}
	}
	return c.protectLeftOut(u)
}

func (c *checker) shadowed(u use) bool { return u.role != report && c.Inputs[u.index].shadowed }

// clash returns the error for two writes to one file, or nil if one of them gives way.
func (c *checker) clash(u, other use) error {
	advice := "give them different names"
	if u.role == output && other.role == output {
		a, errA := os.Stat(c.Inputs[u.index].Path)
		b, errB := os.Stat(c.Inputs[other.index].Path)
		if errA == nil && errB == nil && os.SameFile(a, b) || c.Inputs[u.index].Path == c.Inputs[other.index].Path {
			return errRepeated
		}
		// A FITS file gives way to another kind, as to the preview that is often saved beside it, and two of them to each other.
		if in, competitor := &c.Inputs[u.index], &c.Inputs[other.index]; in.optional() || competitor.optional() {
			in.shadowed, competitor.shadowed = in.optional(), competitor.optional()
			return nil
		}
		advice = "rename one, or name a folder above both to keep their layout"
	}
	return Named(outputName(c.path(u)), fmt.Errorf("is both %s and %s; %s", c.describe(other), c.describe(u), advice))
}

// protectLeftOut refuses to replace a file in an output folder that lies inside an input folder:
// nothing tells an earlier result there from an original.
func (c *checker) protectLeftOut(u use) error {
	folder := c.OutDir
	if u.role == maskOutput {
		folder = c.MaskOut
	}
	if u.role == report || !slices.Contains(c.LeftOut, folder) || c.SkipExisting || !c.Shard.Has(c.Inputs[u.index]) {
		return nil
	}
	return Named(c.path(u), errors.New("exists inside an input folder, so it may be an original; add --skip-existing, or write elsewhere"))
}

// protectReads refuses to replace a file that is read.
func (c *checker) protectReads() error {
	if len(c.replaced) == 0 {
		return nil
	}
	err := cmp.Or(c.protect(use{role: list}), c.protect(use{role: psf}))
	for i := 0; i < len(c.Inputs) && err == nil; i++ {
		err = c.protect(use{int32(i), input})
		for j, l := range c.lookups() {
			if err == nil && (i == 0 || l.Folder) {
				err = c.protect(use{int32(i), mask + role(j)})
			}
		}
	}
	return err
}

func (c *checker) protect(read use) error {
	path := c.path(read)
	info, err := statOr(os.Stdin, path)
	if err != nil {
		return nil
	}
	id, known := identify(path, info)
	write, replaced := c.replaced[id]
	if !known || !replaced || c.InPlace && read.role == input && write.role == output {
		return nil
	}
	advice := "write elsewhere"
	if read.role == input && write.role == output {
		advice += ", or use --in-place"
	}
	return Named(InputName(path), fmt.Errorf("is %s, and %s would overwrite it; %s", c.describe(read), c.describe(write), advice))
}

// statOr is os.Stat, with std in place of the path Std.
func statOr(std *os.File, path string) (fs.FileInfo, error) {
	if path == Std {
		return std.Stat()
	}
	return os.Stat(path)
}

// folder is a folder's path with no links in it.
type folder struct {
	real   string
	exists bool
}

// resolve returns a name that all paths to one place share, and what is there now, if anything.
func (c *checker) resolve(path string) (real string, info fs.FileInfo) {
	if path == Std {
		info, _ = os.Stdout.Stat()
		return Std, info
	}
	parent, name := filepath.Split(path)
	if f := c.folder(parent); f.exists {
		path, info = followLinks(join(f.real, name))
		parent, name = filepath.Split(path)
	}
	real = filepath.Join(c.folder(parent).real, name)
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		real = strings.ToLower(real)
	}
	return real, info
}

// folder resolves a path that is empty or ends in a separator.
func (c *checker) folder(path string) folder {
	f, known := c.folders[path]
	if known {
		return f
	}
	absolute := path
	if runtime.GOOS == "windows" {
		absolute, _ = filepath.Abs(path)
	} else if !filepath.IsAbs(path) {
		here, _ := os.Getwd()
		absolute = join(here, path)
	}
	real, err := filepath.EvalSymlinks(absolute)
	f = folder{real, err == nil}
	if !f.exists {
		f.real = absolute
		if parent, name := filepath.Split(strings.TrimRight(filepath.ToSlash(path), "/")); name != "" {
			f.real = filepath.Join(c.folder(parent).real, name)
			f.exists = IsFolder(f.real) // as "new/../old" does, once new is made
		}
	}
	c.folders[path] = f
	return f
}
