#include "textflag.h"

// No result feeds another instruction, so only the divider's throughput counts.
#define DIVIDE(in, out) \
	MOVQ registers+0(FP), AX \
	VBROADCASTSS value+8(FP), in \
loop: \
	VSQRTPS in, out \
	VSQRTPS in, out \
	VDIVPS in, in, out \
	DECQ AX \
	JNZ loop \
	VZEROUPPER \
	RET

TEXT ·divideAVX2(SB), NOSPLIT, $0-12
	DIVIDE(Y0, Y1)

TEXT ·divideAVX512(SB), NOSPLIT, $0-12
	DIVIDE(Z0, Z1)
