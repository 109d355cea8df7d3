package batch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Output is a file being written. A regular file appears whole on Commit, or not at all. Standard
// output, devices and FIFOs cannot be replaced, so they are written directly.
type Output struct {
	// Durable makes Commit wait for the disk, for a file that replaces the only copy of its data.
	Durable bool

	path string
	file *os.File
	temp *temporary // nil when writing directly
	// replacing is set if temp will take the place of a file.
	replacing bool
}

// Create starts to write the file at path, or standard output for Std. It follows symbolic links, and
// a file that exists keeps its permissions. All errors name the path. Defer Discard, and Commit on success.
func Create(path string) (*Output, error) {
	o := &Output{path: path, file: os.Stdout}
	if path == Std {
		return o, nil
	}
	if err := o.open(); err != nil {
		return nil, o.named(err)
	}
	return o, nil
}

func (o *Output) open() error {
	old, err := os.Stat(o.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case old.IsDir():
		return syscall.EISDIR
	case !old.Mode().IsRegular(), strings.HasPrefix(o.path, "/dev/fd/"), strings.HasPrefix(o.path, "/proc/self/fd/"):
		o.file, err = os.OpenFile(o.path, os.O_WRONLY|os.O_APPEND, 0)
		return err
	case !writable(o.path): // a rename would get round the file's protection
		return fs.ErrPermission
	}
	target, _ := followLinks(o.path)
	switch o.temp, err = newTemporary(target, old); {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("its folder does not exist")
	case errors.Is(err, fs.ErrPermission):
		return errors.New("permission to write in its folder is denied")
	case err == nil:
		o.file, o.replacing = o.temp.file, old != nil
	}
	return err
}

// followLinks returns the path that writing to path reaches, and what is there now, if anything.
func followLinks(path string) (string, fs.FileInfo) {
	const mostLinks = 40 // as in Linux; opening a longer chain fails
	for range mostLinks {
		info, err := os.Lstat(path)
		if err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, info
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target
		}
		path = target
	}
	return path, nil
}

func (o *Output) named(err error) error { return Named(outputName(o.path), err) }

// Write implements io.Writer, with no buffer.
func (o *Output) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	return n, o.named(err)
}

// Commit puts the finished file in its place.
func (o *Output) Commit() error {
	switch {
	case o.path == Std:
		return nil
	case o.temp == nil:
		return o.named(o.file.Close())
	case o.Durable:
		if err := o.file.Sync(); err != nil {
			return o.named(err)
		}
	}
	return o.named(o.temp.commit())
}

// Discard leaves the path as it was before Create. After Commit it does nothing.
func (o *Output) Discard() {
	if o.temp != nil {
		o.temp.discard()
	} else if o.path != Std {
		o.file.Close()
	}
}

// WriteFile replaces the file at path with data, as Create and Commit do.
func WriteFile(path string, data []byte) error { return writeFile(path, data, false) }

func writeFile(path string, data []byte, durable bool) error {
	o, err := Create(path)
	if err != nil {
		return err
	}
	o.Durable = durable
	defer o.Discard()
	if _, err := o.Write(data); err != nil {
		return err
	}
	return o.Commit()
}
