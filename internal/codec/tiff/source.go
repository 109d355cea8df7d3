package tiff

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
)

// source is a file that can be read at any offset. ReadAt may be called from several threads.
type source interface {
	io.ReaderAt
	// holds reports whether the file has at least n bytes, and makes those readable.
	holds(n int64) (bool, error)
	close()
}

// whole is a source whose length is known.
type whole struct{ *io.SectionReader }

func inMemory(data []byte) whole {
	return whole{io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))}
}

func (w whole) holds(n int64) (bool, error) { return n <= w.Size(), nil }
func (w whole) close()                      {}

// spoolMemory is how much of a pipe is kept in memory. The rest goes to a temporary file.
const spoolMemory = 16 << 20

// spool is a source that keeps what a pipe has delivered, and takes only as much as is asked for.
type spool struct {
	pipe   io.Reader
	memory bytes.Buffer
	file   *os.File
	size   int64
}

func (s *spool) holds(n int64) (bool, error) {
	if n <= s.size {
		return true, nil
	}
	copied, err := io.CopyN(s, s.pipe, n-s.size)
	if s.size += copied; err == io.EOF {
		return false, nil
	}
	return err == nil, err
}

func (s *spool) Write(p []byte) (n int, err error) {
	if s.file == nil && s.memory.Len()+len(p) <= spoolMemory {
		return s.memory.Write(p)
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "sprestore-*.tif"); err == nil {
			os.Remove(s.file.Name()) // so that not even a kill leaves it; Windows must wait for close
			_, err = s.memory.WriteTo(s.file)
			s.memory = bytes.Buffer{}
		}
	}
	if err == nil {
		n, err = s.file.Write(p)
	}
	if err != nil {
		return n, fmt.Errorf("a large TIFF from a pipe needs a temporary file: %w", err)
	}
	return n, nil
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory.Bytes()).ReadAt(p, offset)
}

func (s *spool) close() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
}

// span is a run of bytes in a file.
type span struct{ offset, length int64 }

// newSpan cuts numbers from a file down to ones that are past any file's end, yet safe to add.
func newSpan(offset, length uint64) span {
	const most = math.MaxInt64 >> 4
	return span{int64(min(offset, most)), int64(min(length, most))}
}

func (s span) end() int64 { return s.offset + s.length }
