package bytewise

// kernels holds the assembly, which takes whole blocks. Each is documented where it is called.
type kernels struct {
	add, subtract func(dst, row, other []byte)
	subtractMean  func(dst, row, left, above []byte)
	subtractPaeth func(dst, row, left, above, corner []byte)
	sums          func(data []byte, lanes *[3][8]uint32)
	shuffle       func(dst *byte, dstStep int, src *[4]*byte, srcStep int, picks *picks, blocks int)
}

// portable is empty: the loops that finish a kernel's work then do all of it.
var portable kernels

func vectors() bool { return active() != &portable }
