package fits

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"sprestore/internal/codec/frame"
)

var errNotWhole = errors.New("a FITS file must be written whole, with its planes' order, size and type unchanged")

// copier writes the file that its frames came from, with their samples. It lags behind until a
// plane differs, so that a unit, or a whole file, in which nothing was restored is copied as it is.
type copier struct {
	out  *bufio.Writer
	held *frame.Spool
	*file
	// done counts the images that are complete, and plane the planes of the next.
	done, plane int
	// header is that image's, once one of its planes has differed.
	header header
	sum    checksum
	// copied is the offset in the input up to which the output is written.
	copied int64
}

func (c *copier) write(f *frame.Frame, r *record) (err error) {
	u := r.unit
	if c.done == len(c.images) || u != c.images[c.done] || r.plane != c.plane || !u.holds(f) {
		return errNotWhole
	}
	start := int64(c.plane) * u.planeBytes()
	samples := func(w io.Writer) error { return u.coding.write(w, f.Image, f.Exact) }
	if c.header == nil && samples(&comparer{with: io.NewSectionReader(c.file, u.data+start, u.planeBytes())}) != nil {
		err = c.begin(u, start)
	}
	c.plane++
	last := c.plane == u.planes
	switch {
	case err != nil || c.header == nil:
	case last:
		err = c.end(u, samples)
	default:
		err = samples(c.sink())
	}
	if last {
		c.done, c.plane, c.header = c.done+1, 0, nil
	}
	return err
}

// comparer fails once what is written to it differs from what it reads.
type comparer struct {
	with io.Reader
	old  []byte
}

var errDiffers = errors.New("the samples differ")

func (c *comparer) Write(p []byte) (int, error) {
	c.old = append(c.old[:0], p...)
	if _, err := io.ReadFull(c.with, c.old); err != nil || !bytes.Equal(c.old, p) {
		return 0, errDiffers
	}
	return len(p), nil
}

func (u *unit) holds(f *frame.Frame) bool {
	m := f.Image
	if m.Width != u.width || m.Height != u.height || len(m.Planes) != 1 || len(m.Extra) > 0 {
		return false
	}
	kind, maxValue := u.Type.Plane()
	if u.foreign() {
		kind, maxValue = frame.Float32.Plane()
	}
	return m.Kind == kind && m.Max == maxValue
}

// begin copies the input up to so many bytes into an image's data.
func (c *copier) begin(u *unit, unchanged int64) (err error) {
	if primary := c.units[0]; c.copied == 0 && u != primary {
		if err := c.copyPrimaryHeader(primary); err != nil {
			return err
		}
	}
	if err := frame.Copy(c.out, c.file, c.copied, u.start-c.copied); err != nil {
		return err
	}
	if c.header, err = c.headerFor(u); err != nil {
		return err
	}
	if c.sum = (checksum{}); !c.header.summed() {
		c.out.Write(c.header.bytes())
	}
	return frame.Copy(c.sink(), c.file, u.data, unchanged)
}

// sink takes an image's data, which must wait if its header has a checksum.
func (c *copier) sink() io.Writer {
	if c.header.summed() {
		return io.MultiWriter(&c.sum, c.held)
	}
	return c.out
}

// end writes an image's last plane. That is packed once more for a checksum, so that a single one is never held.
func (c *copier) end(u *unit, samples func(io.Writer) error) error {
	if c.header.summed() {
		defer c.held.Reset()
		samples(&c.sum)
		c.out.Write(c.header.sealed(c.sum))
		if err := frame.Copy(c.out, c.held, 0, c.held.Size()); err != nil {
			return err
		}
	}
	c.copied = u.end()
	return cmp.Or(samples(c.out), pad(c.out, u.size))
}

// headerFor returns a unit's header, with our card if it is the primary one.
func (c *copier) headerFor(u *unit) (header, error) {
	h, _, err := readHeader(c.file, u.start)
	if u.start == 0 {
		h = h.withHistory(history)
	}
	return h, err
}

// copyPrimaryHeader is for a primary unit whose data, if it has any, is only copied.
func (c *copier) copyPrimaryHeader(u *unit) error {
	var sum checksum
	h, err := c.headerFor(u)
	if err == nil && h.summed() {
		err = frame.Copy(&sum, c.file, u.data, padded(u.size))
	}
	if err == nil {
		_, err = c.out.Write(h.sealed(sum))
	}
	c.copied = u.data
	return err
}

func (c *copier) finish() error {
	if c.done < len(c.images) {
		return errNotWhole
	}
	return frame.Copy(c.out, c.file, c.copied, max(0, c.length-c.copied))
}

// pad fills the last block of so many bytes of data.
func pad(w io.Writer, size int64) error {
	_, err := w.Write(make([]byte, padded(size)-size))
	return err
}
