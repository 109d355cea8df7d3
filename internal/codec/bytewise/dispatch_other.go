//go:build !amd64 || purego

package bytewise

func vectors() bool { return false }

// Without vectors, the kernels are never called.
var (
	addAVX2, subtractAVX2 func(dst, row, other []byte)
	subtractMeanAVX2      func(dst, row, left, above []byte)
	subtractPaethAVX2     func(dst, row, left, above, corner []byte)
	sumsAVX2              func(data []byte, lanes *[3][8]uint32)
	shuffleAVX2           func(dst *byte, dstStep int, src *[4]*byte, srcStep int, picks *picks, blocks int)
)
