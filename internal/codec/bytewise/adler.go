package bytewise

// AdlerModulus is the prime that both halves of an Adler-32 are reduced by.
const AdlerModulus = 65521

// Adler returns the Adler-32 of the bytes that gave sum, followed by data. That of no bytes is 1.
func Adler(sum uint32, data []byte) uint32 {
	const run = 16 << 10 // short enough for the kernel's 32-bit lanes
	low, high := uint64(sum&0xffff), uint64(sum>>16)
	for len(data) > 0 {
		part := data[:min(run, len(data))]
		data = data[len(part):]
		if n := leading(len(part)); n > 0 {
			// The lanes sum the bytes, the bytes before each block, and each block's weighted 32 down to 1.
			var lanes [3][8]uint32
			active().sums(part[:n], &lanes)
			high += low * uint64(n)
			for i := range 8 {
				low += uint64(lanes[0][i])
				high += block*uint64(lanes[1][i]) + uint64(lanes[2][i])
			}
			part = part[n:]
		}
		for _, b := range part {
			low += uint64(b)
			high += low
		}
		low, high = low%AdlerModulus, high%AdlerModulus
	}
	return uint32(high<<16 | low)
}
