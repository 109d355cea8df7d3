// Package webp reads WebP through golang.org/x/image/webp, and adds its metadata and limits.
package webp

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"golang.org/x/image/webp"

	"sprestore/internal/codec/exif"
	"sprestore/internal/codec/frame"
	"sprestore/internal/codec/picture"
)

const (
	name frame.Name = "WebP"
	// Magic starts a WebP, and other RIFF files.
	Magic = "RIFF"
	// headerBytes is the length of "RIFF", the size of what follows it, and "WEBP".
	headerBytes = 12
)

// Read returns the image of a file that starts with a WebP's header.
func Read(in *frame.Input, limit frame.Limit) (*frame.Frame, error) {
	data, err := in.Append(nil, headerBytes)
	if err != nil {
		return nil, name.Reading("the header", err)
	}
	size := max(0, int64(binary.LittleEndian.Uint32(data[4:]))+8-headerBytes)
	if err := in.Expect(name, size); err != nil {
		return nil, err
	}
	// The first chunk starts with the image's size.
	const sizeBytes = 18
	first := int(min(size, sizeBytes))
	if data, err = in.Append(data, first); err != nil {
		return nil, name.Reading("the image", err)
	}
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, wrap(err)
	}
	width, height := int64(config.Width), int64(config.Height)
	if err := limit.Check(name, width, height, 4); err != nil {
		return nil, err
	}
	if err := limit.Admit(frame.Size{Width: config.Width, Height: config.Height, Channels: 4, SampleBytes: 1, Overhead: 2 * size}.Copies(2)); err != nil {
		return nil, err
	}
	if data, err = in.Append(data, int(size)-first); err != nil {
		return nil, name.Reading("the image", err)
	}
	f := new(frame.Frame)
	lossy, err := readChunks(data[headerBytes:], f)
	if err != nil {
		return nil, err
	}
	if err := checkLength(width, height, size, lossy); err != nil {
		return nil, err
	}
	m, err := webp.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, wrap(err)
	}
	return f, picture.Fill(f, name, m, picture.VideoYCbCr)
}

func wrap(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return name.Truncated("the image data ends early")
	}
	return name.Malformed("%v", err)
}

func checkLength(width, height, stored int64, lossy bool) error {
	// Each lossy block of 256 pixels takes more than a bit to name its mode.
	if lossy && stored*8*256 < width*height {
		return name.TooShort(width, height, stored)
	}
	return frame.CheckRatio(name, 4*width*height, stored)
}

// readChunks sets f's metadata.
func readChunks(data []byte, f *frame.Frame) (lossy bool, err error) {
	for len(data) >= 8 {
		kind, size := string(data[:4]), int64(binary.LittleEndian.Uint32(data[4:]))
		if data = data[8:]; size > int64(len(data)) {
			return false, name.Truncated("the file ends in the %+q chunk", kind)
		}
		switch body := data[:size]; kind {
		case "ANIM", "ANMF":
			return false, name.Unsupported("an animation; split it into frames first")
		case "VP8 ":
			lossy = true
		case "ICCP":
			f.ICC = slices.Clone(body)
		case "XMP ":
			f.XMP = slices.Clone(body)
		case "EXIF":
			f.EXIF = slices.Clone(exif.Unlabelled(body))
			exif.Apply(&f.Metadata)
		}
		data = data[min(size+size&1, int64(len(data))):]
	}
	return lossy, nil
}
