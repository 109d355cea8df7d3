package frame

import (
	"bytes"
	"testing"
)

func TestASpoolLeavesMemoryEarlyButCanDoWithoutAFile(t *testing.T) {
	piece := bytes.Repeat([]byte("0123456789"), 70_000)
	for folder, inFile := range map[string]bool{t.TempDir(): true, t.TempDir() + "/absent": false} {
		t.Setenv("TMPDIR", folder)
		t.Setenv("TMP", folder)
		var s Spool
		for range 3 {
			if _, err := s.Write(piece); err != nil {
				t.Fatal(err)
			}
		}
		var got bytes.Buffer
		if err := Copy(&got, &s, 0, s.Size()); err != nil || !bytes.Equal(got.Bytes(), bytes.Repeat(piece, 3)) || (s.file != nil) != inFile {
			t.Errorf("%s: %d bytes came back, with %v; in a file: %t", folder, got.Len(), err, s.file != nil)
		}
		s.Reset()
	}
}
