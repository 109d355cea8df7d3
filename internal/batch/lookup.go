package batch

import (
	"errors"
	"io"
	"strings"

	"sprestore/internal/codec"
)

// Lookup says where the inputs' companions are: in one file, or in a folder laid out like the inputs.
type Lookup struct {
	Path   string
	Folder bool
	// Extension, unless empty, selects the part of a FITS file.
	Extension string
	// Flags says that the companions are masks, so that a FITS file's extension of flags is read as an image.
	Flags bool
	// Bits, unless it is 0, keeps the samples of a mask that have one of them.
	Bits uint64
	// loaded is the file read to its end, if it has one page. A copy of it serves any input.
	loaded *Companion
}

// NewLookup returns the Lookup for a path, which may be empty. Unless a file has that very name, it may end in [EXTENSION].
func NewLookup(path string) Lookup {
	l := Lookup{Path: path}
	if open := strings.LastIndexByte(path, '['); open > 0 && open+2 < len(path) && strings.HasSuffix(path, "]") && !Exists(path) {
		l.Path, l.Extension = path[:open], path[open+1:len(path)-1]
	}
	l.Folder = IsFolder(l.Path)
	return l
}

// preload spares every input of a batch the reading of the same page.
func (l *Lookup) preload(maxPixels int64) error {
	if l.Folder || l.Path == "" {
		return nil
	}
	c, err := l.openAt(l.Path, maxPixels)
	if err != nil {
		return err
	}
	defer c.Close()
	for err == nil && c.pages < 2 {
		err = c.next()
	}
	if err == io.EOF {
		l.loaded, err = c, nil
	}
	return err
}

// open returns the companion of an input, or nil if there is none to look for.
func (l *Lookup) open(in Input, maxPixels int64) (*Companion, error) {
	if l.loaded != nil {
		return new(*l.loaded), nil
	}
	path, err := l.find(in)
	if err != nil {
		return nil, err
	}
	return l.openAt(path, maxPixels)
}

func (l *Lookup) openAt(path string, maxPixels int64) (*Companion, error) {
	if path == "" {
		return nil, nil
	}
	source, err := Open(path, maxPixels)
	if err != nil {
		return nil, err
	}
	if l.Flags {
		source.reader.AsMask()
	}
	if l.Extension != "" {
		if err := source.reader.Select(l.Extension); err != nil {
			source.Close()
			return nil, source.Named(err)
		}
	}
	return &Companion{source: source, isMask: l.Flags, bits: l.Bits}, nil
}

// find returns the path of an input's companion.
func (l *Lookup) find(in Input) (string, error) {
	if l.Folder {
		return companionIn(l.Path, in.Rel())
	}
	return l.Path, nil
}

// preferred are the extensions that a companion is looked for with first, in this order.
var preferred = []string{".png", ".tif", ".tiff", ".pnm", ".pgm", ".ppm", ".pbm", ".pam", ".bmp", ".jpg", ".jpeg", ".webp"}

// companionIn finds the file in folder that goes with an input: at the input's own relative path,
// or with another image extension.
func companionIn(folder, rel string) (string, error) {
	path := join(folder, rel)
	if Exists(path) {
		return path, nil
	}
	for _, extensions := range [][]string{preferred, imageExtensions()} {
		for _, stem := range []string{stemOf(path), path} {
			for _, extension := range extensions {
				for _, other := range []string{stem + extension, stem + strings.ToUpper(extension)} {
					if Exists(other) {
						return other, nil
					}
				}
			}
		}
	}
	return "", Named(path, errors.New("no such file, with this or another image extension"))
}

func imageExtensions() (all []string) {
	for f := codec.PNG; f <= codec.Y4M; f++ {
		all = append(all, f.Extensions()...)
	}
	return all
}
