package fits

import (
	"bufio"
	"io"

	"sprestore/internal/codec/frame"
)

// Encoder writes a FITS file without seeking.
type Encoder struct {
	out *bufio.Writer
	// held keeps a unit's data while its header waits for a checksum, or for the number of planes.
	held frame.Spool
	// One of these is set by the first frame.
	copier  *copier
	builder *builder
}

// NewEncoder returns an encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{out: bufio.NewWriterSize(w, 64<<10)} }

// Write adds a frame. Those of a FITS file must all come, in their order.
func (e *Encoder) Write(f *frame.Frame) ([]string, error) {
	r, native := f.Native.(*record)
	var warnings []string
	if e.copier == nil && e.builder == nil {
		if native {
			e.copier, warnings = &copier{out: e.out, held: &e.held, file: r.file}, r.copied()
		} else {
			e.builder = &builder{out: e.out, held: &e.held}
		}
	}
	if e.builder != nil {
		return e.builder.write(f)
	}
	if !native {
		return nil, errNotWhole
	}
	return warnings, e.copier.write(f, r)
}

// Close writes what follows the last frame.
func (e *Encoder) Close() (err error) {
	if e.copier != nil {
		err = e.copier.finish()
	} else if e.builder != nil {
		err = e.builder.finishUnit()
	}
	if err != nil {
		return err
	}
	return e.out.Flush()
}

// Discard releases any temporary file.
func (e *Encoder) Discard() { e.held.Reset() }

const history = "Processed by sprestore"
