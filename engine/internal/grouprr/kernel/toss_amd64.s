//go:build !purego

// The kernels of Tallies. Both forms first lay a list out in the sharedList at R9, and then run along it for each
// seat, until the next turn would start with a column that the user does not want. A turn has three stages, each for
// different entries, since one coin takes longer than the scheduler overlaps by itself.
//
// Each turn also loads a little of a later list. Asked for all at once, its lines would stall the coins.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"
#include "lanes512_amd64.h"

// LEVEL and RISING keep an instruction only where the row rises with the column.
#define LEVEL(op, a, b, c)
#define RISING(op, a, b, c) op a, b, c

// START_LIST reads the toss at R8. DX counts entries. In the loop over the seats R12 has those that are left, R13
// those that are full, and R14 the next place to load.
#define START_LIST \
	MOVQ toss_entries(R8), SI \
	MOVQ toss_n(R8), CX       \
	MOVQ toss_seats(R8), R12  \
	XORL R13, R13             \
	MOVQ toss_later(R8), R14  \
	XORL DX, DX

// START_SEAT points R15 at the sharer and DI at the end of its stretch, and puts its width in CX.
#define START_SEAT \
	TZCNTQ R12, R15                \
	IMUL3Q $sharer__size, R15, R15 \
	ADDQ   R10, R15                \
	MOVL   sharer_width(R15), CX   \
	MOVL   sharer_end(R15), AX     \
	MOVQ   toss_to(R8), DI         \
	LEAQ   (DI)(AX*2), DI          \
	XORL   DX, DX

// LOAD_LATER cannot fault, even past the end of a list.
#define LOAD_LATER \
	PREFETCHT0 (R14) \
	ADDQ       SI, R14

#define NEXT_SEAT(seat) \
	SUBQ    toss_to(R8), DI       \
	SHRQ    $1, DI                \
	MOVL    DI, sharer_end(R15)   \
	BLSIQ   R12, AX               \
	ORQ     R13, AX               \
	SUBL    sharer_start(R15), DI \
	CMPL    DI, toss_room(R8)     \
	CMOVQHI AX, R13               \
	BLSRQ   R12, R12              \
	JNZ     seat                  \
	JMP     done

// SPREAD and COLUMNS are a place in the sharedList, some entries after DX.
#define SPREAD(at) (sharedList_spread+4*at)(R9)(DX*4)
#define COLUMNS(at) (sharedList_columns+4*at)(R9)(DX*4)
#define SHORT(at) (sharedList_short+2*at)(R9)(DX*2)

// LAY_OUT leaves eight entries' columns in columns.
#define LAY_OUT(ROW, at, columns) \
	VMOVDQU (4*at)(SI)(DX*4), Y0  \
	VPAND   Y3, Y0, columns       \
	VPSRLVD Y4, Y0, Y0            \
	VPMULLD Y13, Y0, Y0           \
	ROW(VPMULLD, Y5, columns, Y1) \
	ROW(VPADDD, Y1, Y0, Y0)       \
	VMOVDQU Y0, SPREAD(at)        \
	VMOVDQU columns, COLUMNS(at)

// FIRST_STAGE goes up to the coin's first product.
#define FIRST_STAGE(ROW, at, x) \
	VPADDD  SPREAD(at), Y8, x      \
	VPSRLD  $16, x, Y1             \
	VPXOR   Y1, x, x               \
	VPADDD  Y7, x, x               \
	ROW(VPADDD, COLUMNS(at), x, x) \
	VPMULLD Y10, x, x

#define SECOND_STAGE(x, mask) \
	VPSRLD    $15, x, Y0  \
	VPXOR     x, Y0, Y0   \
	VPMULLD   Y11, Y0, Y0 \
	VPCMPGTD  Y0, Y6, Y0  \
	VMOVMSKPS Y0, mask

#define THIRD_STAGE(at, mask) \
	VMOVDQU SHORT(at), X2         \
	SHLL    $4, mask              \
	VPSHUFB (R11)(mask*1), X2, X2 \
	VMOVDQU X2, (DI)              \
	POPCNTL mask, mask            \
	LEAQ    (DI)(mask*2), DI

#define TOSS(ROW, entry, seat, turn) \
entry:                                               \
	LAY_OUT(ROW, 0, Y2)                              \
	LAY_OUT(ROW, 8, Y7)                              \
	VPACKUSDW    Y7, Y2, Y2                          \
	VPERMQ       $0xd8, Y2, Y2                       \
	VMOVDQU      Y2, SHORT(0)                        \
	ADDQ         $16, DX                             \
	CMPQ         DX, CX                              \
	JLT          entry                               \
	VPBROADCASTW toss_past(R8), Y0                   \
	VMOVDQU      Y0, sharedList_short(R9)(CX*2)      \
	MOVL         toss_pace(R8), SI                   \
seat:                                                \
	START_SEAT                                       \
	VPBROADCASTD (sharer_server+Key_first)(R15), Y8  \
	VPBROADCASTD (sharer_server+Key_second)(R15), Y7 \
	VPADDD       Y12, Y8, Y8                         \
	VPADDD       Y9, Y7, Y7                          \
	FIRST_STAGE(ROW, 0, Y3)                          \
	FIRST_STAGE(ROW, 8, Y4)                          \
	SECOND_STAGE(Y3, AX)                             \
	SECOND_STAGE(Y4, BX)                             \
	FIRST_STAGE(ROW, 16, Y3)                         \
	FIRST_STAGE(ROW, 24, Y4)                         \
turn:                                                \
	THIRD_STAGE(0, AX)                               \
	SECOND_STAGE(Y3, AX)                             \
	FIRST_STAGE(ROW, 32, Y3)                         \
	THIRD_STAGE(8, BX)                               \
	SECOND_STAGE(Y4, BX)                             \
	FIRST_STAGE(ROW, 40, Y4)                         \
	LOAD_LATER                                       \
	ADDQ         $16, DX                             \
	CMPW         CX, SHORT(0)                        \
	JHI          turn                                \
	NEXT_SEAT(seat)

// func tossVector(args *toss, list *sharedList, users *[64]sharer) uint64
TEXT ·tossVector(SB), NOSPLIT, $0-32
	MOVQ         args+0(FP), R8
	MOVQ         list+8(FP), R9
	MOVQ         users+16(FP), R10
	LEAQ         ·setShorts(SB), R11
	VMOVDQU      spreadPosition<>(SB), Y13
	VMOVDQU      spreadRow<>(SB), Y5
	VMOVDQU      mixFirst<>(SB), Y10
	VMOVDQU      mixSecond<>(SB), Y11
	VPBROADCASTD toss_row(R8), Y9
	VPMULLD      Y5, Y9, Y12
	VPBROADCASTD toss_threshold(R8), Y6
	VPXOR        signBit<>(SB), Y6, Y6
	VPBROADCASTD toss_shift(R8), Y4
	VMOVDQU      ones<>(SB), Y0
	VPSLLVD      Y4, Y0, Y3
	VPSUBD       Y0, Y3, Y3
	START_LIST
	CMPL         toss_rising(R8), $0
	JNE          rising
	TOSS(LEVEL, level, levelSeat, levelTurn)
	TOSS(RISING, rising, risingSeat, risingTurn)

done:
	MOVQ R13, ret+24(FP)
	VZEROUPPER
	RET

#define FIRST_STAGE_512(ROW, at, x) \
	VPADDD  SPREAD(at), Z8, x      \
	VPSRLD  $16, x, Z1             \
	VPXORD  Z1, x, x               \
	VPADDD  Z7, x, x               \
	ROW(VPADDD, COLUMNS(at), x, x) \
	VPMULLD Z30, x, x

#define SECOND_STAGE_512(x, mask) \
	VPSRLD   $15, x, Z0  \
	VPXORD   x, Z0, Z0   \
	VPMULLD  Z29, Z0, Z0 \
	VPCMPGTD Z0, Z6, mask

#define THIRD_STAGE_512(at, mask) \
	VMOVDQU32   COLUMNS(at), Z2 \
	VPCOMPRESSD Z2, mask, Z2    \
	VPMOVDW     Z2, Y2          \
	VMOVDQU     Y2, (DI)        \
	KMOVW       mask, AX        \
	POPCNTL     AX, AX          \
	LEAQ        (DI)(AX*2), DI  \
	LOAD_LATER

#define TOSS_512(ROW, entry, seat, turn) \
entry:                                                   \
	VMOVDQU32    (SI)(DX*4), Z0                          \
	VPANDD       Z3, Z0, Z2                              \
	VPSRLVD      Z4, Z0, Z0                              \
	VPMULLD      Z31, Z0, Z0                             \
	ROW(VPMULLD, Z5, Z2, Z1)                             \
	ROW(VPADDD, Z1, Z0, Z0)                              \
	VMOVDQU32    Z0, SPREAD(0)                           \
	VMOVDQU32    Z2, COLUMNS(0)                          \
	ADDQ         $16, DX                                 \
	CMPQ         DX, CX                                  \
	JLT          entry                                   \
	VPBROADCASTD toss_past(R8), Z0                       \
	VMOVDQU32    Z0, sharedList_columns(R9)(CX*4)        \
	VMOVDQU32    Z0, (sharedList_columns+64)(R9)(CX*4)   \
	MOVL         toss_pace(R8), SI                       \
seat:                                                    \
	START_SEAT                                           \
	VPADDD.BCST  (sharer_server+Key_first)(R15), Z12, Z8 \
	VPADDD.BCST  (sharer_server+Key_second)(R15), Z9, Z7 \
	FIRST_STAGE_512(ROW, 0, Z3)                          \
	FIRST_STAGE_512(ROW, 16, Z4)                         \
	SECOND_STAGE_512(Z3, K1)                             \
	SECOND_STAGE_512(Z4, K2)                             \
	FIRST_STAGE_512(ROW, 32, Z3)                         \
	FIRST_STAGE_512(ROW, 48, Z4)                         \
turn:                                                    \
	THIRD_STAGE_512(0, K1)                               \
	THIRD_STAGE_512(16, K2)                              \
	SECOND_STAGE_512(Z3, K1)                             \
	SECOND_STAGE_512(Z4, K2)                             \
	FIRST_STAGE_512(ROW, 64, Z3)                         \
	FIRST_STAGE_512(ROW, 80, Z4)                         \
	ADDQ         $32, DX                                 \
	CMPL         CX, COLUMNS(0)                          \
	JHI          turn                                    \
	NEXT_SEAT(seat)

// func tossAVX512(args *toss, list *sharedList, users *[64]sharer) uint64
TEXT ·tossAVX512(SB), NOSPLIT, $0-32
	MOVQ         args+0(FP), R8
	MOVQ         list+8(FP), R9
	MOVQ         users+16(FP), R10
	LOAD_MIX_512
	SPLAT_512(const_spreadRow, Z5)
	VPBROADCASTD toss_row(R8), Z9
	VPMULLD      Z5, Z9, Z12
	MOVL         toss_threshold(R8), AX
	BTCL         $31, AX
	VPBROADCASTD AX, Z6
	MOVL         toss_shift(R8), BX
	VPBROADCASTD BX, Z4
	MOVL         $-1, AX
	BZHIL        BX, AX, AX
	VPBROADCASTD AX, Z3
	START_LIST
	CMPL         toss_rising(R8), $0
	JNE          rising
	TOSS_512(LEVEL, level, levelSeat, levelTurn)
	TOSS_512(RISING, rising, risingSeat, risingTurn)

done:
	MOVQ R13, ret+24(FP)
	VZEROUPPER
	RET
