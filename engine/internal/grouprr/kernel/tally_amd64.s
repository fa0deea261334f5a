//go:build !purego

// The kernels of Tallies. Both forms of toss first lay a list out in the sharedList at R9, and then run along it for
// each seat, sixteen entries a turn, until the next turn would start with a column that the user does not want.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"
#include "lanes512_amd64.h"

// func tallyAMD64(counts, columns *uint32, n int)
// n is a positive multiple of four.
TEXT ·tallyAMD64(SB), NOSPLIT, $0-24
	MOVQ counts+0(FP), DI
	MOVQ columns+8(FP), SI
	MOVQ n+16(FP), CX
	MOVL $1, R9

loop:
	MOVL (SI), AX
	MOVL 4(SI), BX
	MOVL 8(SI), DX
	MOVL 12(SI), R8
	ADDL R9, (DI)(AX*4)
	ADDL R9, (DI)(BX*4)
	ADDL R9, (DI)(DX*4)
	ADDL R9, (DI)(R8*4)
	ADDQ $16, SI
	SUBQ $4, CX
	JNZ  loop
	RET

// START_LIST reads the toss at R8, and points DI at the sharedList.
#define START_LIST \
	MOVQ toss_entries(R8), SI \
	MOVQ toss_n(R8), CX       \
	MOVQ R9, DI

// In the loop over the seats R12 has those that are left, R13 those that are full, and R14 the next line to load.
#define START_SEATS \
	MOVQ toss_seats(R8), R12 \
	XORL R13, R13            \
	MOVQ toss_next(R8), R14

// START_SEAT points R15 at the sharer, SI at the list and DI at the end of the stretch, and puts the width in CX.
// Each seat loads its share of the next list, which spreads the waiting. A prefetch cannot fault.
#define START_SEAT(line) \
	MOVL       toss_linesForEach(R8), CX \
line:                                    \
	PREFETCHT0 (R14)                     \
	ADDQ       $64, R14                  \
	DECL       CX                        \
	JNZ        line                      \
	TZCNTQ     R12, R15                  \
	IMUL3Q     $sharer__size, R15, R15   \
	ADDQ       R10, R15                  \
	MOVL       sharer_width(R15), CX     \
	MOVL       sharer_end(R15), AX       \
	MOVQ       toss_to(R8), DI           \
	LEAQ       (DI)(AX*4), DI            \
	MOVQ       R9, SI

#define NEXT_TURN(turn) \
	ADDQ $64, SI                    \
	CMPL CX, sharedList_columns(SI) \
	JHI  turn

#define NEXT_SEAT(seat) \
	SUBQ    toss_to(R8), DI       \
	SHRQ    $2, DI                \
	MOVL    DI, sharer_end(R15)   \
	BLSIQ   R12, AX               \
	ORQ     R13, AX               \
	SUBL    sharer_start(R15), DI \
	CMPL    DI, $const_flushAbove \
	CMOVQHI AX, R13               \
	BLSRQ   R12, R12              \
	JNZ     seat

// LEVEL and RISING add the entries' share of the row to x: nothing, or their columns.
#define LEVEL(columns, x)
#define RISING(columns, x) VPADDD columns, x, x

// The AVX2 form does each vector's first half, up to the first product, a turn ahead of its second half.
#define FIRST_HALF(ROW, at, x) \
	VPADDD  (sharedList_spread+at)(SI), Y8, x \
	VPSRLD  $16, x, Y1                        \
	VPXOR   Y1, x, x                          \
	VPADDD  Y7, x, x                          \
	ROW((sharedList_columns+at)(SI), x)       \
	VPMULLD Y10, x, x

#define SECOND_HALF(at, x) \
	VPSRLD   $15, x, Y0                          \
	VPXOR    x, Y0, Y0                           \
	VPMULLD  Y11, Y0, Y0                         \
	VPCMPGTD Y0, Y6, Y0                          \
	CHOOSE(Y0, Y2)                               \
	VPERMD   (sharedList_columns+at)(SI), Y2, Y2 \
	VMOVDQU  Y2, (DI)                            \
	LEAQ     (DI)(BX*4), DI

#define SEATS(ROW, seat, line, turn) \
seat:                                                \
	START_SEAT(line)                                 \
	VPBROADCASTD (sharer_server+Key_first)(R15), Y8  \
	VPBROADCASTD (sharer_server+Key_second)(R15), Y7 \
	VPADDD       Y9, Y7, Y7                          \
	FIRST_HALF(ROW, 0, Y3)                           \
	FIRST_HALF(ROW, 32, Y4)                          \
turn:                                                \
	SECOND_HALF(0, Y3)                               \
	FIRST_HALF(ROW, 64, Y3)                          \
	SECOND_HALF(32, Y4)                              \
	FIRST_HALF(ROW, 96, Y4)                          \
	NEXT_TURN(turn)                                  \
	NEXT_SEAT(seat)

// func tossAVX2(args *toss, list *sharedList, users *[64]sharer) uint64
TEXT ·tossAVX2(SB), NOSPLIT, $0-32
	MOVQ         args+0(FP), R8
	MOVQ         list+8(FP), R9
	MOVQ         users+16(FP), R10
	VPBROADCASTD toss_row(R8), Y9
	VPBROADCASTD toss_rising(R8), Y5
	VPBROADCASTD toss_shift(R8), Y4
	VPMULLD      spreadRow<>(SB), Y9, Y8
	VPMULLD      spreadRow<>(SB), Y5, Y5
	VMOVDQU      ones<>(SB), Y0
	VPSLLVD      Y4, Y0, Y3
	VPSUBD       Y0, Y3, Y3
	START_LIST

entry:
	VMOVDQU      (SI), Y0
	VPAND        Y3, Y0, Y1
	VPSRLVD      Y4, Y0, Y0
	VMOVDQU      Y1, sharedList_columns(DI)
	VPMULLD      spreadPosition<>(SB), Y0, Y0
	VPMULLD      Y5, Y1, Y1
	VPADDD       Y8, Y0, Y0
	VPADDD       Y1, Y0, Y0
	VMOVDQU      Y0, sharedList_spread(DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $8, CX
	JG           entry
	VPBROADCASTD toss_past(R8), Y0
	VMOVDQU      Y0, sharedList_columns(DI)(CX*4)
	VMOVDQU      Y0, (sharedList_columns+32)(DI)(CX*4)

	VPBROADCASTD toss_threshold(R8), Y6
	VPXOR        signBit<>(SB), Y6, Y6
	VMOVDQU      mixFirst<>(SB), Y10
	VMOVDQU      mixSecond<>(SB), Y11
	LEAQ         ·setLanes(SB), R11
	START_SEATS
	CMPL         toss_rising(R8), $0
	JNE          rising
	SEATS(LEVEL, level, levelLine, levelTurn)
	JMP          done
	SEATS(RISING, rising, risingLine, risingTurn)

done:
	MOVQ R13, ret+24(FP)
	VZEROUPPER
	RET

#define SEATS_512(ROW, seat, line, turn) \
seat:                                                      \
	START_SEAT(line)                                       \
	VPBROADCASTD  (sharer_server+Key_first)(R15), Z8       \
	VPADDD.BCST   (sharer_server+Key_second)(R15), Z9, Z7  \
turn:                                                      \
	VPADDD        sharedList_spread(SI), Z8, Z0            \
	VMOVDQU32     sharedList_columns(SI), Z2               \
	VMOVDQA32     Z7, Z3                                   \
	ROW(Z2, Z3)                                            \
	MIX_512(Z0, Z3, Z1)                                    \
	VPCMPGTD      Z0, Z6, K1                               \
	VPCOMPRESSD.Z Z2, K1, Z2                               \
	VMOVDQU32     Z2, (DI)                                 \
	KMOVW         K1, AX                                   \
	POPCNTL       AX, AX                                   \
	LEAQ          (DI)(AX*4), DI                           \
	NEXT_TURN(turn)                                        \
	NEXT_SEAT(seat)

// func tossAVX512(args *toss, list *sharedList, users *[64]sharer) uint64
TEXT ·tossAVX512(SB), NOSPLIT, $0-32
	MOVQ         args+0(FP), R8
	MOVQ         list+8(FP), R9
	MOVQ         users+16(FP), R10
	LOAD_MIX_512
	VPBROADCASTD toss_row(R8), Z9
	VPBROADCASTD toss_shift(R8), Z4
	MOVL         $const_spreadRow, AX
	MOVL         AX, BX
	IMULL        toss_row(R8), AX
	IMULL        toss_rising(R8), BX
	VPBROADCASTD AX, Z8
	VPBROADCASTD BX, Z5
	MOVL         toss_shift(R8), BX
	MOVL         $-1, AX
	BZHIL        BX, AX, AX
	VPBROADCASTD AX, Z3
	START_LIST

entry:
	VMOVDQU32    (SI), Z0
	VPANDD       Z3, Z0, Z1
	VPSRLVD      Z4, Z0, Z0
	VMOVDQU32    Z1, sharedList_columns(DI)
	VPMULLD      Z31, Z0, Z0
	VPMULLD      Z5, Z1, Z1
	VPADDD       Z8, Z0, Z0
	VPADDD       Z1, Z0, Z0
	VMOVDQU32    Z0, sharedList_spread(DI)
	ADDQ         $64, SI
	ADDQ         $64, DI
	SUBQ         $16, CX
	JG           entry
	VPBROADCASTD toss_past(R8), Z0
	VMOVDQU32    Z0, sharedList_columns(DI)(CX*4)

	MOVL         toss_threshold(R8), AX
	BTCL         $31, AX
	VPBROADCASTD AX, Z6
	START_SEATS
	CMPL         toss_rising(R8), $0
	JNE          rising
	SEATS_512(LEVEL, level, levelLine, levelTurn)
	JMP          done
	SEATS_512(RISING, rising, risingLine, risingTurn)

done:
	MOVQ R13, ret+24(FP)
	VZEROUPPER
	RET
