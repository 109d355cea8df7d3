package batch

import (
	"bytes"
	"encoding/json"
	"os"
)

// OpenReport opens the file that a batch adds its records to. It starts empty, unless the run resumes.
func OpenReport(path string, resume bool) (*os.File, error) {
	mode := os.O_WRONLY | os.O_CREATE | os.O_APPEND
	if !resume {
		mode |= os.O_TRUNC
	}
	file, err := os.OpenFile(path, mode, 0o666)
	if err == nil && resume {
		if err = endLastLine(file); err != nil {
			file.Close()
		}
	}
	return file, Named(path, err)
}

// recordStart is how every record's line begins.
const recordStart = `{"schema":`

// endLastLine drops a record that a full disk or a power cut left half written. Any other text
// without a line end is kept, and given one.
func endLastLine(file *os.File) error {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	tail := lastLine(file.Name(), info.Size())
	if len(tail) == 0 {
		return nil
	}
	if now, err := file.Stat(); err != nil || now.Size() != info.Size() {
		return err // another shard is writing that line
	}
	text := bytes.TrimRight(tail, "\x00") // blocks that never reached the disk read as zeros
	if !json.Valid(text) && bytes.HasPrefix([]byte(recordStart), text[:min(len(text), len(recordStart))]) {
		text = nil
	}
	if len(text) < len(tail) {
		// By name, since Windows cannot shorten a file through a handle that appends.
		err = os.Truncate(file.Name(), info.Size()-int64(len(tail)-len(text)))
	}
	if err == nil && len(text) > 0 {
		_, err = file.WriteString("\n")
	}
	return err
}

// lastLine returns what follows the last line end in a file's first size bytes, if it can be read.
func lastLine(path string, size int64) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	for n := int64(4096); ; n *= 4 {
		tail := make([]byte, min(n, size))
		if _, err := file.ReadAt(tail, size-int64(len(tail))); err != nil {
			return nil
		}
		if end := bytes.LastIndexByte(tail, '\n'); end >= 0 || n >= size {
			return tail[end+1:]
		}
	}
}
