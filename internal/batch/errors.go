package batch

import (
	"errors"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"syscall"
	"unicode"
	"unicode/utf8"
)

// Std is the path that stands for standard input or standard output.
const Std = "-"

// The names that errors give to Std.
const (
	stdinName  = "standard input"
	stdoutName = "standard output"
)

// FileError is a failure with the file that it concerns.
type FileError struct {
	Path string
	Err  error
}

func (e *FileError) Error() string { return Printable(e.Path) + ": " + e.Err.Error() }
func (e *FileError) Unwrap() error { return e.Err }

// Named returns err as a FileError, unless it is nil or names its file already. It drops the
// system call and the path that package os adds, which may be a temporary one.
func Named(path string, err error) error {
	if _, named := errors.AsType[*FileError](err); named || err == nil {
		return err
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	if errors.Is(err, syscall.EISDIR) {
		err = errors.New("is a folder, not a file")
	}
	return &FileError{path, err}
}

// Printable returns a path as a message shows it: quoted if it could break the line or the terminal.
func Printable(path string) string {
	if path == "" || !utf8.ValidString(path) || strings.ContainsFunc(path, unicode.IsControl) {
		return strconv.Quote(path)
	}
	return path
}

// InputName returns what messages call the input at path.
func InputName(path string) string {
	if path == Std {
		return stdinName
	}
	return path
}

func outputName(path string) string {
	if path == Std {
		return stdoutName
	}
	return path
}
