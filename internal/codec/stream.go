package codec

import (
	"fmt"
	"io"
	"strings"

	"sprestore/internal/codec/bmp"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/jpeg"
	"sprestore/internal/codec/png"
	"sprestore/internal/codec/webp"
)

// stream is the decoder of the formats that hold one image. Their files may follow one another,
// in any mix and with anything between them: cameras pad their frames, and servers label them.
type stream struct {
	in    *frame.Input
	limit frame.Limit
	jpeg  *jpeg.Decoder
	// last is the format of the image that was read last, and next that of the one that the input
	// is at, or 0 if none has been found.
	last, next Format
	// photo is true if the last image came from a camera, which may have put a trailer after it.
	photo bool
	// skipped counts the bytes after the last image that were neither padding nor its attachments.
	skipped int64
}

// Next reads nothing past the image on a pipe.
func (s *stream) Next() (f *Frame, err error) {
	if s.next == 0 && s.in.File() == nil {
		if err := s.seek(); err != nil {
			return nil, err
		}
	}
	switch s.next {
	case PNG:
		f, err = png.Read(s.in, s.limit)
	case JPEG:
		f, err = s.jpeg.Read()
	case BMP:
		f, err = bmp.Read(s.in, s.limit)
	case WebP:
		f, err = webp.Read(s.in, s.limit)
	default:
		err = io.EOF
	}
	if err != nil {
		return nil, err
	}
	f.Warnings = append(f.Warnings, s.dropped()...)
	s.last, s.next, s.photo = s.next, 0, f.EXIF != nil
	if file := s.in.File(); file != nil {
		err = s.seek()
		f.Risk(frame.Loss{Bytes: s.skipped, Of: file.Size()}, "that follow the image")
		f.More, f.Warnings = s.next != 0, append(f.Warnings, s.dropped()...)
	}
	return f, err
}

// dropped returns the warning, if one is due, for the bytes that were skipped. It does so once.
func (s *stream) dropped() (warnings []string) {
	if s.skipped > 0 {
		warnings = []string{fmt.Sprintf("%d bytes after the end of the %s were dropped", s.skipped, strings.ToUpper(s.last.String()))}
	}
	s.skipped = 0
	return warnings
}

// seek moves to the next image and sets next, if there is one.
func (s *stream) seek() (err error) {
	for {
		if s.next, err = s.search(); err != nil || s.next != JPEG || s.last != JPEG || !s.jpeg.SkipAttachment() {
			return err
		}
	}
}

// longestGap is the most bytes that may lie between the frames of a file. Beyond that they are a
// trailer, and any image in them belongs to it.
const longestGap = 64 << 10

// search skips to the next signature.
func (s *stream) search() (found Format, err error) {
	left, isFile := s.in.Left()
	// The bytes passed so far are all padding if blank, and if text at most a label between frames.
	start, blank, text := s.in.Offset(), true, true
	defer func() {
		if !blank && (!text || found == 0) {
			s.skipped += s.in.Offset() - start
		}
	}()
	for {
		head, err := s.in.Peek(headBytes)
		if len(head) == 0 && err == io.EOF {
			return 0, nil
		} else if len(head) == 0 {
			return 0, err
		}
		switch format := recognise(head); {
		case format.single() && (blank || certain(format, head)):
			return format, nil
		case blank && !isFile && !frame.IsPadding(head[0]) && nameOf(head) != "":
			return 0, changeOfFormat(s.last, nameOf(head))
		case isFile && !text && (s.photo || s.in.Offset()-start > longestGap):
			s.in.MoveTo(start + left)
			return 0, nil
		case !frame.IsPadding(head[0]):
			blank, text = false, text && head[0] >= ' ' && head[0] <= '~'
		}
		s.in.Discard(1)
	}
}

func changeOfFormat(from Format, to string) error {
	return frame.Refuse(frame.ErrUnsupported, "the stream changes from %s to %s; only PNG, JPEG, BMP and WebP can be mixed", strings.ToUpper(from.String()), to)
}

// refuseMore returns a check that no other image follows a piped file of the given format.
func refuseMore(from Format) func(head []byte) error {
	return func(head []byte) error {
		if next := recognise(head); next.single() && certain(next, head) {
			return changeOfFormat(from, strings.ToUpper(next.String()))
		} else if next := nameOf(head[:min(len(head), headBytes)]); next != "" {
			return changeOfFormat(from, next)
		}
		return nil
	}
}
