// Names for NEON's arithmetic. Go's assembler lacks much of it, the products too, so each macro here spells out an
// instruction's encoding. A test disassembles every one. All are ARMv8.0, which every arm64 processor has.
//
// A macro is ARM's mnemonic after a v. Its arguments are the lanes t, the sources in ARM's order, and the
// destination d last, as in Go. So vsub(s4, v1, v2, v3) sets the four 32-bit lanes of V3 to V1 − V2. The macros take
// a register's number, v1, where Go's own instructions take its name: V1, or F1 for a load or a store.
//
// No kernel may use R18, which macOS reserves, or R27 to R30, which Go does.

#define v0  0
#define v1  1
#define v2  2
#define v3  3
#define v4  4
#define v5  5
#define v6  6
#define v7  7
#define v8  8
#define v9  9
#define v10 10
#define v11 11
#define v12 12
#define v13 13
#define v14 14
#define v15 15
#define v16 16
#define v17 17
#define v18 18
#define v19 19
#define v20 20
#define v21 21
#define v22 22
#define v23 23
#define v24 24
#define v25 25
#define v26 26
#define v27 27
#define v28 28
#define v29 29
#define v30 30
#define v31 31

// The lanes: b, h, s and d have 8, 16, 32 and 64 bits, and the number says how many there are.
#define LANES(full, size) ((full)<<30 | (size)<<22)
#define b8  LANES(0, 0)
#define b16 LANES(1, 0)
#define h4  LANES(0, 1)
#define h8  LANES(1, 1)
#define s2  LANES(0, 2)
#define s4  LANES(1, 2)
#define d2  LANES(1, 3)

// The assembler's shifts do not bind as Go's do, so each needs its brackets.
#define FULL(t)      ((t) & (1<<30))
#define LANE_SIZE(t) (((t)>>22) & 3)
#define LANE_BITS(t) (8 << LANE_SIZE(t))

// The shapes of instructions. Some have one encoding, and differ in how wide their operands are.
#define ENCODE(op, n, m, d)              WORD $((op) | (m)<<16 | (n)<<5 | (d))
#define OP_BINARY(op, t, n, m, d)        ENCODE((op) | (t), n, m, d)
#define OP_LONG(op, t, n, m, d)          ENCODE((op) | (t), n, m, d)
#define OP_WIDE(op, t, n, m, d)          ENCODE((op) | (t), n, m, d)
#define OP_UNARY(op, t, n, d)            ENCODE((op) | (t), n, 0, d)
#define OP_PAIRS(op, t, n, d)            ENCODE((op) | (t), n, 0, d)
#define OP_NARROW(op, t, n, d)           ENCODE((op) | (t), n, 0, d)
#define OP_ACROSS(op, t, n, d)           ENCODE((op) | (t), n, 0, d)
#define OP_ACROSS_LONG(op, t, n, d)      ENCODE((op) | (t), n, 0, d)
#define OP_BITWISE(op, n, m, d)          ENCODE(op, n, m, d)
#define OP_RIGHT(op, t, n, bits, d)      ENCODE((op) | FULL(t), n, 2*LANE_BITS(t) - (bits), d)
#define OP_LEFT(op, t, n, bits, d)       ENCODE((op) | FULL(t), n, LANE_BITS(t) + (bits), d)
#define OP_LEFT_LONG(op, t, n, bits, d)  ENCODE((op) | FULL(t), n, LANE_BITS(t) + (bits), d)
#define OP_FLOAT(op, t, n, m, d)         ENCODE((op) | FULL(t) | (LANE_SIZE(t)&1)<<22, n, m, d)
#define OP_FLOAT_UNARY(op, t, n, d)      ENCODE((op) | FULL(t) | (LANE_SIZE(t)&1)<<22, n, 0, d)
#define OP_TABLE(op, registers, n, m, d) ENCODE((op) | ((registers)-1)<<13, n, m, d)
#define OP_LANE(op, t, n, lane, d)       ENCODE((op) | FULL(t), n, (2*(lane)+1) << LANE_SIZE(t), d)

// Integer lanes. vmla adds the product to d. A comparison sets all bits of a lane where it holds: vcmgt is n > m
// with signs, and vcmhi without. vushl shifts left by m, or right where m is negative.
#define vadd(t, n, m, d)   OP_BINARY(0x0e208400, t, n, m, d)
#define vsub(t, n, m, d)   OP_BINARY(0x2e208400, t, n, m, d)
#define vmul(t, n, m, d)   OP_BINARY(0x0e209c00, t, n, m, d)
#define vmla(t, n, m, d)   OP_BINARY(0x0e209400, t, n, m, d)
#define vsmax(t, n, m, d)  OP_BINARY(0x0e206400, t, n, m, d)
#define vsmin(t, n, m, d)  OP_BINARY(0x0e206c00, t, n, m, d)
#define vumin(t, n, m, d)  OP_BINARY(0x2e206c00, t, n, m, d)
#define vcmgt(t, n, m, d)  OP_BINARY(0x0e203400, t, n, m, d)
#define vcmhi(t, n, m, d)  OP_BINARY(0x2e203400, t, n, m, d)
#define vcmtst(t, n, m, d) OP_BINARY(0x0e208c00, t, n, m, d)
#define vushl(t, n, m, d)  OP_BINARY(0x2e204400, t, n, m, d)

// Neighbouring lanes of n, and then of m, are added. vuzp1 takes the even lanes of both, and vuzp2 the odd ones.
#define vaddp(t, n, m, d) OP_BINARY(0x0e20bc00, t, n, m, d)
#define vuzp1(t, n, m, d) OP_BINARY(0x0e001800, t, n, m, d)
#define vuzp2(t, n, m, d) OP_BINARY(0x0e005800, t, n, m, d)

// vcnt counts the ones in each byte.
#define vcnt(t, n, d) OP_UNARY(0x0e205800, t, n, d)

// Whole registers. vbit copies n where m has a 1.
#define vand(n, m, d) OP_BITWISE(0x4e201c00, n, m, d)
#define vorr(n, m, d) OP_BITWISE(0x4ea01c00, n, m, d)
#define veor(n, m, d) OP_BITWISE(0x6e201c00, n, m, d)
#define vbit(n, m, d) OP_BITWISE(0x6ea01c00, n, m, d)
#define vmov(n, d)    vorr(n, n, d)
#define vzero(d)      veor(d, d, d)

// Shifts by a constant. vssra adds the result to d, and vsri inserts it.
#define vushr(t, n, bits, d) OP_RIGHT(0x2f000400, t, n, bits, d)
#define vssra(t, n, bits, d) OP_RIGHT(0x0f001400, t, n, bits, d)
#define vsri(t, n, bits, d)  OP_RIGHT(0x2f004400, t, n, bits, d)

#define vshl(t, n, bits, d) OP_LEFT(0x0f005400, t, n, bits, d)

// The result has lanes twice as wide as t. With b8, h4 or s2 these read the low half of a source, and with b16, h8
// or s4 the high half. vsmlal and its kin add the product to d.
#define vumull(t, n, m, d) OP_LONG(0x2e20c000, t, n, m, d)
#define vsmlal(t, n, m, d) OP_LONG(0x0e208000, t, n, m, d)
#define vumlal(t, n, m, d) OP_LONG(0x2e208000, t, n, m, d)
#define vusubl(t, n, m, d) OP_LONG(0x2e202000, t, n, m, d)

#define vssubw(t, n, m, d) OP_WIDE(0x0e203000, t, n, m, d)

#define vushll(t, n, bits, d) OP_LEFT_LONG(0x2f00a400, t, n, bits, d)

// Neighbouring lanes are added into one that is twice as wide. vsadalp and vuadalp add that to d.
#define vsaddlp(t, n, d) OP_PAIRS(0x0e202800, t, n, d)
#define vsadalp(t, n, d) OP_PAIRS(0x0e206800, t, n, d)
#define vuadalp(t, n, d) OP_PAIRS(0x2e206800, t, n, d)

// The source has lanes twice as wide as t. With b8, h4 or s2 this writes the low half of d, and with b16, h8 or s4
// the high half. It saturates.
#define vuqxtn(t, n, d) OP_NARROW(0x2e214800, t, n, d)

// All lanes are combined into the first of d, and the others become 0.
#define vaddv(t, n, d) OP_ACROSS(0x0e31b800, t, n, d)

#define vuaddlv(t, n, d) OP_ACROSS_LONG(0x2e303800, t, n, d)

// Floats, where t is s4 or d2. vfmla and vfmls round once.
#define vfadd(t, n, m, d)  OP_FLOAT(0x0e20d400, t, n, m, d)
#define vfsub(t, n, m, d)  OP_FLOAT(0x0ea0d400, t, n, m, d)
#define vfmul(t, n, m, d)  OP_FLOAT(0x2e20dc00, t, n, m, d)
#define vfmla(t, n, m, d)  OP_FLOAT(0x0e20cc00, t, n, m, d)
#define vfmls(t, n, m, d)  OP_FLOAT(0x0ea0cc00, t, n, m, d)
#define vfmax(t, n, m, d)  OP_FLOAT(0x0e20f400, t, n, m, d)
#define vfmin(t, n, m, d)  OP_FLOAT(0x0ea0f400, t, n, m, d)
#define vfmaxp(t, n, m, d) OP_FLOAT(0x2e20f400, t, n, m, d)
#define vfminp(t, n, m, d) OP_FLOAT(0x2ea0f400, t, n, m, d)

// vucvtf converts from integers.
#define vfabs(t, n, d)  OP_FLOAT_UNARY(0x0ea0f800, t, n, d)
#define vucvtf(t, n, d) OP_FLOAT_UNARY(0x2e21d800, t, n, d)

// Each byte of m picks a byte from the table in the registers from n on. Past its end, the byte is 0.
#define vtbl(registers, n, m, d) OP_TABLE(0x4e000000, registers, n, m, d)

// One lane of n fills d.
#define vdup(t, n, lane, d) OP_LANE(0x0e000400, t, n, lane, d)
