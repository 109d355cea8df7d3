package frame

import (
	"bytes"
	"fmt"
	"os"

	"sprestore/internal/memory"
)

// spoolMemory is how much a Spool keeps in memory. It is little, since no estimate of a page's need counts it.
const spoolMemory = 1 << 20

// Spool keeps what is written to it: in memory at first, and then in a temporary file.
// Where none can be made, it goes on with a small part of the memory at hand.
// The zero value is empty. Reset releases it.
type Spool struct {
	memory bytes.Buffer
	file   *os.File
	size   int64
	// noFile is why there is no file.
	noFile error
}

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

func (s *Spool) Write(p []byte) (n int, err error) {
	defer func() { s.size += int64(n) }()
	total := s.size + int64(len(p))
	if s.file == nil && s.noFile == nil && total > spoolMemory {
		if s.file, s.noFile = os.CreateTemp("", "sprestore-*"); s.noFile == nil {
			os.Remove(s.file.Name()) // so that not even a kill leaves it; Windows must wait for Reset
			_, err = s.memory.WriteTo(s.file)
			s.memory = bytes.Buffer{}
		}
	}
	const share = 16 // a buffer that doubles maps four times what it holds
	switch {
	case err != nil:
	case s.file != nil:
		n, err = s.file.Write(p)
	case s.noFile == nil || total <= memory.AtHand().Bytes/share:
		return s.memory.Write(p)
	default:
		err = s.noFile
	}
	if err != nil {
		return n, fmt.Errorf("a temporary file is needed, in the folder that TMPDIR names: %w", err)
	}
	return n, nil
}

// ReadAt implements io.ReaderAt.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory.Bytes()).ReadAt(p, offset)
}

// Reset empties the spool.
func (s *Spool) Reset() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
	*s = Spool{}
}
