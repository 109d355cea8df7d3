package fits

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"sprestore/internal/codec/frame"
)

// unit is a header and data unit (HDU). It keeps no header, of which a file may have thousands.
type unit struct {
	// start is the offset of the header, and data that of the data, which has size bytes before its padding.
	start, data, size int64
	// label names the unit for the user.
	label string
	// axes are the lengths of an image's axes. They are nil for a table, and where there is no data.
	axes []int64
	// tiled is true for an image that is stored compressed, in a table.
	tiled bool
	// extension and version are its EXTNAME, in capitals, and its EXTVER.
	extension, version string
	role               role

	// The rest is set only for the units that are restored.
	coding
	width, height, planes int
	// stack is the axes from the third on.
	stack []frame.Axis
	// mosaic is the pattern of its colour filters, if it names one.
	mosaic string
}

func (u *unit) end() int64 { return u.data + padded(u.size) }

func (u *unit) isRGB() bool { return len(u.stack) > 0 && u.stack[0].Channel }

func (u *unit) planeBytes() int64 { return u.size / int64(u.planes) }

// readUnit reads the header at an offset, which is that of the unit with the given number.
func readUnit(source frame.Source, offset int64, number int) (*unit, error) {
	h, data, err := readHeader(source, offset)
	if err != nil {
		return nil, err
	}
	u := &unit{start: offset, data: data, label: fmt.Sprintf("HDU %d", number)}
	if label := h.text("EXTNAME"); label != "" {
		u.label = fmt.Sprintf("extension %+q", label)
	}
	u.extension, u.version = strings.ToUpper(h.text("EXTNAME")), cmp.Or(h.text("EXTVER"), "1")
	u.tiled, u.role = h.text("ZIMAGE") == "T" && h.text("XTENSION") == "BINTABLE", roleByName(h)
	return u, u.measure(h)
}

func (u *unit) refuseTiles() error {
	return name.Unsupported("tile compression, in %s; unpack the file with funpack first", u.label)
}

// measure sets the size of the data, and the axes if it is an image.
func (u *unit) measure(h header) error {
	const mostAxes = 999
	t, err := storedType(h)
	if err != nil {
		return err
	}
	count, err := h.count("NAXIS", -1)
	if err != nil || count == 0 {
		return err
	} else if count > mostAxes {
		return name.Malformed("NAXIS is %d", count)
	}
	axes := make([]int64, count)
	for i := range axes {
		if axes[i], err = h.count(fmt.Sprint("NAXIS", i+1), -1); err != nil {
			return err
		}
	}
	kind := h.text("XTENSION")
	randomGroups := u.start == 0 && axes[0] == 0 && h.text("GROUPS") == "T"
	parameters, groups := int64(0), int64(1)
	if randomGroups {
		axes = axes[1:]
	}
	if randomGroups || u.start > 0 {
		if parameters, err = h.count("PCOUNT", 0); err != nil {
			return err
		}
		if groups, err = h.count("GCOUNT", 1); err != nil {
			return err
		}
	}
	samples := product(axes...)
	u.size = product(int64(t.Bits/8), groups, product(parameters)+samples)
	if !randomGroups && (u.start == 0 || kind == "IMAGE" || kind == "IUEIMAGE") && samples > 0 {
		if u.axes = axes; parameters != 0 || groups != 1 {
			return name.Malformed("an image has a PCOUNT of %d and a GCOUNT of %d", parameters, groups)
		}
	}
	return nil
}

// product multiplies counts, and stops at a number that is past any file's end, yet safe to add.
func product(counts ...int64) int64 {
	const most = math.MaxInt64 >> 4
	p := int64(1)
	for _, n := range counts {
		if n > 0 && p > most/n {
			p = most
		} else {
			p *= n
		}
	}
	return p
}

// prepare readies an image to be read as planes. One of a single axis is one row.
func (u *unit) prepare(h header, limit frame.Limit) (err error) {
	axes := append(u.axes, 1)
	if err := limit.Check(name, axes[0], axes[1], 1); err != nil {
		return err
	}
	u.width, u.height, u.planes = int(axes[0]), int(axes[1]), int(product(axes[2:]...))
	for i, n := range axes[2:] {
		// Cameras and astropy save RGB as a third axis of 3.
		u.stack = append(u.stack, frame.Axis{Length: int(n), Channel: i == 0 && n == 3})
	}
	if pattern := cmp.Or(h.text("BAYERPAT"), h.text("COLORTYP")); !u.isRGB() && len(pattern) >= 4 && strings.Trim(strings.ToUpper(pattern), "RGBCMYE") == "" {
		u.mosaic = pattern
	}
	u.coding, err = parseCoding(h)
	return err
}
