package frame

import "math"

const (
	// MaxChannels is above the band count of any imaging spectrometer.
	MaxChannels = 4096
	// MaxMetadata bounds the bytes of metadata that one image may carry or expand to.
	MaxMetadata = 32 << 20
	// Trusted is how much memory a header may claim before the data behind it has been seen.
	Trusted = 32 << 20
)

// Limit says which images may be read.
type Limit struct {
	// Pixels is the most that an image may have.
	Pixels int64
	// Admit is asked once for each frame, before memory is set aside for it. Its error ends the reading.
	Admit func(Size) error
}

// NoLimit is for data whose size has been judged already.
var NoLimit = Limit{math.MaxInt64, func(Size) error { return nil }}

// Size is what a header tells of the memory that its frame will take.
type Size struct {
	Width, Height int
	// Channels counts the planes and extra planes that the image will have, at most.
	Channels int
	// SampleBytes is 1, 2 or 4: the size of a sample in a plane.
	SampleBytes int
	// Overhead is about how many bytes reading and writing take beside the planes.
	Overhead int64
}

// Bytes returns the size of the planes.
func (s Size) Bytes() int64 {
	return int64(s.Width) * int64(s.Height) * int64(s.Channels) * int64(s.SampleBytes)
}

// Copies returns s with the overhead of n more copies of its planes.
func (s Size) Copies(n int64) Size {
	s.Overhead += n * s.Bytes()
	return s
}

// Check refuses an empty image, or one past the limit. A pixel of more than four channels counts
// as one for every four. Sizes that pass can be multiplied, by bits a sample too, without overflow.
func (l Limit) Check(format Name, width, height, channels int64) error {
	if width <= 0 || height <= 0 || channels <= 0 {
		return format.Malformed("the image is empty: %dx%d pixels of %d channels", width, height, channels)
	}
	if channels > MaxChannels {
		return format.Unsupported("%d channels; the most is %d", channels, MaxChannels)
	}
	limit := min(l.Pixels, math.MaxInt>>16)
	if width > limit/height {
		return Refuse(ErrTooLarge, "%dx%d pixels is past the limit of %d; raise --max-pixels if the size is right", width, height, l.Pixels)
	}
	if width*height*channels > 4*limit {
		return Refuse(ErrTooLarge, "%dx%d pixels of %d channels is past the limit of %d pixels of 4; raise --max-pixels if the size is right",
			width, height, channels, l.Pixels)
	}
	return nil
}

// Suspect reports whether so few stored bytes claim so much memory that the data should be
// checked, in a pass that keeps nothing, before the memory is touched.
func Suspect(memory, stored int64) bool { return memory > Trusted && memory/8 > stored }

// CheckRatio refuses a very large image that is stored in next to nothing. It is for the codings
// that can expand without bound; a bilevel PNG at deflate's best ratio would pass.
func CheckRatio(format Name, samples, stored int64) error {
	const large, mostPerByte = 1 << 26, 1 << 14
	if samples > large && samples/mostPerByte > stored {
		return Refuse(ErrTooLarge, "the %s expands from %d bytes to %d samples (a decompression bomb)", format, stored, samples)
	}
	return nil
}
