package bytewise

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"unsafe"
)

// Integer is a sample that is stored in whole bytes.
type Integer interface{ uint8 | uint16 }

// Split spreads interleaved pixels over the channels, which are equally long.
func Split[T Integer](channels [][]T, pixels []byte, bigEndian bool) {
	size, stride := int(unsafe.Sizeof(T(0))), len(channels)*int(unsafe.Sizeof(T(0)))
	pixels = pixels[:len(channels[0])*stride]
	if only, ok := any(channels[0]).([]byte); ok && stride == 1 {
		copy(only, pixels)
		return
	}
	done, swap := shuffle(channels, pixels, bigEndian, split), rotation(bigEndian)
	for c, channel := range channels {
		for i, at := done, done*stride+c*size; i < len(channel); i, at = i+1, at+stride {
			if size == 1 {
				channel[i] = T(pixels[at])
			} else {
				channel[i] = T(bits.RotateLeft16(binary.LittleEndian.Uint16(pixels[at:at+2]), swap))
			}
		}
	}
}

// Merge is the inverse of Split.
func Merge[T Integer](channels [][]T, pixels []byte, bigEndian bool) {
	size, stride := int(unsafe.Sizeof(T(0))), len(channels)*int(unsafe.Sizeof(T(0)))
	pixels = pixels[:len(channels[0])*stride]
	if only, ok := any(channels[0]).([]byte); ok && stride == 1 {
		copy(pixels, only)
		return
	}
	done, swap := shuffle(channels, pixels, bigEndian, merge), rotation(bigEndian)
	for c, channel := range channels {
		for i, at := done, done*stride+c*size; i < len(channel); i, at = i+1, at+stride {
			if size == 1 {
				pixels[at] = byte(channel[i])
			} else {
				binary.LittleEndian.PutUint16(pixels[at:at+2], bits.RotateLeft16(uint16(channel[i]), swap))
			}
		}
	}
}

func rotation(bigEndian bool) int {
	if bigEndian {
		return 8
	}
	return 0
}

type direction int

const (
	split direction = iota
	merge
)

// A group is one register of each channel, or as many registers of pixels.
const (
	register     = 16
	mostChannels = 4
)

// picks says which byte of each source register goes to each byte of a result.
type picks = [mostChannels][register]byte

// The forms of a sample.
const (
	oneByte = iota
	lowFirst
	highFirst
	forms
)

// pickTable is indexed by the direction, the form, the number of channels less one, and the result.
var pickTable = sync.OnceValue(func() *[2][forms][mostChannels][mostChannels]picks {
	// The table holds the complement, so that its zeros become the value that picks nothing.
	table := new([2][forms][mostChannels][mostChannels]picks)
	for form := range forms {
		size := min(form+1, 2)
		for channels := 1; channels <= mostChannels; channels++ {
			for at := range channels * register {
				c, i := at/size%channels, at/size/channels*size+at%size
				if form == highFirst {
					i ^= 1
				}
				table[split][form][channels-1][c][at/register][i] = ^byte(at % register)
				table[merge][form][channels-1][at/register][c][at%register] = ^byte(i)
			}
		}
	}
	for all, i := unsafe.Slice(&table[0][0][0][0][0][0], unsafe.Sizeof(*table)), 0; i < len(all); i++ {
		all[i] = ^all[i]
	}
	return table
})

// shuffle does the leading whole groups with the kernel, and returns their number of pixels.
func shuffle[T Integer](channels [][]T, pixels []byte, bigEndian bool, d direction) int {
	size, n := int(unsafe.Sizeof(T(0))), len(channels)
	groups := len(channels[0]) * size / register
	if !vectors() || n > mostChannels || groups == 0 {
		return 0
	}
	form := size - 1
	if form == lowFirst && bigEndian {
		form = highFirst
	}
	var planar, interleaved [mostChannels]*byte
	for k := range mostChannels {
		planar[k], interleaved[k] = (*byte)(unsafe.Pointer(&channels[k%n][:len(channels[0])][0])), &pixels[k%n*register]
	}
	for k := range n {
		if picks := &pickTable()[d][form][n-1][k]; d == split {
			active().shuffle(planar[k], register, &interleaved, n*register, picks, groups)
		} else {
			active().shuffle(interleaved[k], n*register, &planar, register, picks, groups)
		}
	}
	return groups * register / size
}
