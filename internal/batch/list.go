package batch

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strings"
	"unicode/utf16"

	"sprestore/internal/codec"
)

// ReadList returns the paths in the file at path, or on standard input for Std.
func ReadList(path string) ([]string, error) {
	file := os.Stdin
	if path != Std {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, Named(path, err)
		}
		defer file.Close()
	}
	var text strings.Builder
	if _, err := io.Copy(&text, file); err != nil {
		return nil, Named(InputName(path), err)
	}
	if isImage(text.String()) {
		return nil, Named(InputName(path), errors.New("is an image, not a list of files"))
	}
	paths := parseList(text.String())
	for i, p := range paths {
		paths[i] = asMeant(p)
	}
	return paths, nil
}

// isImage asks for a whole header, since a name can start like a format's signature.
func isImage(text string) bool {
	reader, err := codec.NewReader(strings.NewReader(text), 0)
	if err != nil {
		return false
	}
	defer reader.Close()
	size, _ := firstSize(reader)
	return size.Width > 0
}

// parseList splits text at NULs if it has any, and else at line ends of every kind.
func parseList(text string) []string {
	text = fromUTF16(text)
	separators := "\r\n"
	if strings.Contains(text, "\x00") {
		separators = "\x00"
	}
	var paths []string
	for path := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		// Lists that were joined have a byte-order mark in the middle too.
		if path = strings.TrimLeft(path, "\ufeff"); strings.Trim(path, " \t\r\n\x1a") != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

// fromUTF16 decodes text that starts with a UTF-16 byte-order mark, as Windows PowerShell writes it.
func fromUTF16(text string) string {
	var order binary.ByteOrder
	switch {
	case strings.HasPrefix(text, "\xff\xfe"):
		order = binary.LittleEndian
	case strings.HasPrefix(text, "\xfe\xff"):
		order = binary.BigEndian
	default:
		return text
	}
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = order.Uint16([]byte(text[2*i : 2*i+2]))
	}
	return string(utf16.Decode(units))
}

// asMeant drops the spaces and quotes that editors and file managers put round a path, unless a file
// really has that name.
func asMeant(path string) string {
	bare := strings.TrimSpace(path)
	if len(bare) > 2 && bare[0] == '"' && bare[len(bare)-1] == '"' {
		bare = bare[1 : len(bare)-1]
	}
	if bare != path && !Exists(path) && Exists(bare) {
		path = bare
	}
	if path == Std {
		return join(".", path)
	}
	return path
}
