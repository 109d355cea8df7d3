// Package y4m reads and writes YUV4MPEG2 video, as yuv4mpeg(5) and FFmpeg have it. Each plane of a frame is a page
// of its own size, and headers are written as they were read.
package y4m

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sprestore/internal/codec/frame"
)

const (
	name frame.Name = "Y4M"
	// Magic starts a stream.
	Magic      = "YUV4MPEG2 "
	frameMagic = "FRAME"
)

// sampling is a value of the tag C.
type sampling struct {
	// family is the tag without its depth.
	family                     string
	planes, across, down, bits int
}

var families = []sampling{
	{"mono", 1, 1, 1, 8}, {"411", 3, 4, 1, 8}, {"422", 3, 2, 1, 8}, {"444", 3, 1, 1, 8}, {"444alpha", 4, 1, 1, 8},
	{"420", 3, 2, 2, 8}, {"420jpeg", 3, 2, 2, 8}, {"420mpeg2", 3, 2, 2, 8}, {"420paldv", 3, 2, 2, 8},
}

// tag returns the value of the last field that starts with a prefix.
func tag(tags []string, prefix string) (value string) {
	for _, t := range tags {
		if rest, ok := strings.CutPrefix(t, prefix); ok {
			value = rest
		}
	}
	return value
}

func samplingOf(tags []string) (sampling, error) {
	// Old versions of mjpegtools name it only in an extension.
	text := cmp.Or(tag(tags, "C"), strings.ToLower(tag(tags, "XYSCSS=")), "420jpeg")
	for _, s := range families {
		rest, ok := strings.CutPrefix(text, s.family)
		bits, _ := strconv.Atoi(strings.TrimPrefix(rest, "p"))
		if ok && rest == "" {
			return s, nil
		} else if ok && bits > 8 && bits <= 16 {
			s.bits = bits
			return s, nil
		}
	}
	return sampling{}, name.Unsupported("the pixel format %q; convert it with ffmpeg -pix_fmt yuv444p", text)
}

// withDepth returns the tags of a stream like the given one, with samples of so many bits.
func withDepth(tags []string, s sampling, bits int) []string {
	if s.bits == bits {
		return tags
	}
	text := s.family
	if bits > 8 {
		text = fmt.Sprint(s.family, strings.Repeat("p", s.planes/3), bits)
	}
	return append(slices.DeleteFunc(slices.Clone(tags), func(t string) bool { return strings.HasPrefix(t, "C") || strings.HasPrefix(t, "XYSCSS=") }), "C"+text)
}

// readLine returns a header without its line feed.
func readLine(in *frame.Input, what string) (string, error) {
	line, err := in.ReadSlice('\n')
	if err == bufio.ErrBufferFull {
		return "", name.Malformed("%s has no end in its first %d bytes", what, len(line))
	} else if err != nil {
		return "", name.Reading(what, err)
	}
	return string(line[:len(line)-1]), nil
}

func readHeader(in *frame.Input, limit frame.Limit) (*frame.Video, sampling, error) {
	line, err := readLine(in, "the header")
	if err != nil {
		return nil, sampling{}, err
	}
	tags := strings.Split(strings.TrimPrefix(line, Magic), " ")
	var size [2]int64
	for i, letter := range [...]string{"W", "H"} {
		if size[i], err = strconv.ParseInt(tag(tags, letter), 10, 64); err != nil {
			return nil, sampling{}, name.Malformed("the header's %s is %q, not a whole number", letter, tag(tags, letter))
		}
	}
	s, err := samplingOf(tags)
	if err == nil {
		err = limit.Check(name, size[0], size[1], int64(s.planes))
	}
	return &frame.Video{Tags: tags, Width: int(size[0]), Height: int(size[1]), Across: s.across, Down: s.down}, s, err
}
