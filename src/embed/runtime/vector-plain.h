/* The same instructions as in vector-neon.h, a lane at a time, for other processors. */

INLINE v128 v128_load(u8 *p) { return CELL(v128, p); }
INLINE void v128_store(u8 *p, v128 a) { CELL(v128, p) = a; }
INLINE v128 v128_load64_zero(u8 *p) { return (v128)(u64x2){CELL(u64, p), 0}; }
TERNARY(v128_bitselect, v128, v128, (a & c) | (b & ~c))
INLINE u32 v128_any_true(v128 a) { return (((u64x2)a)[0] | ((u64x2)a)[1]) != 0; }
BINARY(i8x16_swizzle, u8x16, EACH_LANE(u8x16, b[i] < 16 ? a[b[i] & 15] : 0))

INLINE s32 clamped(s32 value, s32 low, s32 high) { return value < low ? low : value > high ? high : value; }
#define TO_SIGNED(bits, value) clamped(value, -(1 << (bits - 1)), (1 << (bits - 1)) - 1)
#define TO_UNSIGNED(bits, value) clamped(value, 0, (1 << bits) - 1)

#define ORDERED_SHAPE(shape, u, s)                                  \
  BINARY(shape##_min_s, s, v128_bitselect(x, y, (v128)(a < b)))     \
  BINARY(shape##_max_s, s, v128_bitselect(x, y, (v128)(a > b)))     \
  BINARY(shape##_min_u, u, v128_bitselect(x, y, (v128)(a < b)))     \
  BINARY(shape##_max_u, u, v128_bitselect(x, y, (v128)(a > b)))     \
  UNARY(shape##_abs, u, shape##_max_s(x, (v128)-a))                 \
  INLINE u32 shape##_bitmask(v128 x) {                              \
    s a = (s)x;                                                     \
    u32 mask = 0;                                                   \
    for (unsigned i = 0; i < 16 / sizeof a[0]; i++) mask |= (a[i] < 0) << i; \
    return mask;                                                    \
  }
ORDERED_SHAPE(i8x16, u8x16, s8x16)
ORDERED_SHAPE(i16x8, u16x8, s16x8)
ORDERED_SHAPE(i32x4, u32x4, s32x4)

#define SATURATING_SHAPE(shape, bits, u, s)                                   \
  BINARY(shape##_add_sat_s, s, EACH_LANE(s, TO_SIGNED(bits, a[i] + b[i])))    \
  BINARY(shape##_sub_sat_s, s, EACH_LANE(s, TO_SIGNED(bits, a[i] - b[i])))    \
  BINARY(shape##_add_sat_u, u, (a + b) | (u)(a + b < a))                      \
  BINARY(shape##_sub_sat_u, u, (a - b) & (u)(a > b))                          \
  BINARY(shape##_avgr_u, u, (a | b) - ((a ^ b) >> 1))                         \
  BINARY(shape##_distance_s, v128, shape##_sub(shape##_max_s(a, b), shape##_min_s(a, b))) \
  BINARY(shape##_distance_u, v128, shape##_sub(shape##_max_u(a, b), shape##_min_u(a, b)))
SATURATING_SHAPE(i8x16, 8, u8x16, s8x16)
SATURATING_SHAPE(i16x8, 16, u16x8, s16x8)

/* `count` is the number of wide lanes. */
#define WIDENING(wide, narrow, result, type, count)                                                                    \
  UNARY(wide##_extend_low_##narrow, type, EACH_LANE(result, a[i]))                                                     \
  UNARY(wide##_extend_high_##narrow, type, EACH_LANE(result, a[count + i]))                                            \
  BINARY(wide##_extmul_low_##narrow, v128, wide##_mul(wide##_extend_low_##narrow(a), wide##_extend_low_##narrow(b)))   \
  BINARY(wide##_extmul_high_##narrow, v128, wide##_mul(wide##_extend_high_##narrow(a), wide##_extend_high_##narrow(b))) \
  UNARY(wide##_extadd_pairwise_##narrow, type, EACH_LANE(result, a[2 * i] + a[2 * i + 1]))
WIDENING(i16x8, i8x16_s, s16x8, s8x16, 8)
WIDENING(i16x8, i8x16_u, u16x8, u8x16, 8)
WIDENING(i32x4, i16x8_s, s32x4, s16x8, 4)
WIDENING(i32x4, i16x8_u, u32x4, u16x8, 4)
WIDENING(i64x2, i32x4_s, s64x2, s32x4, 2)
WIDENING(i64x2, i32x4_u, u64x2, u32x4, 2)

INLINE v128 v128_load8x8_u(u8 *p) { return i16x8_extend_low_i8x16_u(v128_load64_zero(p)); }
BINARY(i16x8_q15mulr_sat_s, s16x8, EACH_LANE(s16x8, TO_SIGNED(16, (a[i] * b[i] + 0x4000) >> 15)))
BINARY(i32x4_dot_i16x8_s, s16x8, EACH_LANE(u32x4, (u32)(a[2 * i] * b[2 * i]) + a[2 * i + 1] * b[2 * i + 1]))
BINARY(i8x16_narrow_i16x8_s, s16x8, EACH_LANE(s8x16, TO_SIGNED(8, (i < 8 ? a : b)[i & 7])))
BINARY(i8x16_narrow_i16x8_u, s16x8, EACH_LANE(u8x16, TO_UNSIGNED(8, (i < 8 ? a : b)[i & 7])))
BINARY(i16x8_narrow_i32x4_s, s32x4, EACH_LANE(s16x8, TO_SIGNED(16, (i < 4 ? a : b)[i & 3])))
BINARY(i16x8_narrow_i32x4_u, s32x4, EACH_LANE(u16x8, TO_UNSIGNED(16, (i < 4 ? a : b)[i & 3])))

/* The fusions, as their parts. */
#define ACCUMULATING(shape, narrow)                                                                \
  TERNARY(shape##_add_extmul_low_##narrow, v128, v128, shape##_add(a, shape##_extmul_low_##narrow(b, c)))   \
  TERNARY(shape##_sub_extmul_low_##narrow, v128, v128, shape##_sub(a, shape##_extmul_low_##narrow(b, c)))   \
  TERNARY(shape##_add_extmul_high_##narrow, v128, v128, shape##_add(a, shape##_extmul_high_##narrow(b, c))) \
  TERNARY(shape##_sub_extmul_high_##narrow, v128, v128, shape##_sub(a, shape##_extmul_high_##narrow(b, c)))
ACCUMULATING(i16x8, i8x16_u)
ACCUMULATING(i16x8, i8x16_s)
ACCUMULATING(i32x4, i16x8_s)

#define ROUNDED(a, n) i16x8_q15mulr_sat_s(a, i16x8_splat(1 << (15 - n)))
#define i16x8_add_pairs_u(a, b) i16x8_add(a, i16x8_extadd_pairwise_i8x16_u(b))
#define i32x4_add_pairs_u(a, b) i32x4_add(a, i32x4_extadd_pairwise_i16x8_u(b))
#define i32x4_add_pairs_s(a, b) i32x4_add(a, i32x4_extadd_pairwise_i16x8_s(b))
#define i32x4_dot_two(a, b, c, d) i32x4_add(i32x4_dot_i16x8_s(a, b), i32x4_dot_i16x8_s(c, d))
#define i16x8_narrow_shifted(a, b, n) i16x8_narrow_i32x4_s(i32x4_shr_s(a, n), i32x4_shr_s(b, n))
#define i8x16_narrow_rounded(a, b, n) i8x16_narrow_i16x8_u(ROUNDED(a, n), ROUNDED(b, n))
#define i8x16_narrow_low(a) i8x16_narrow_i16x8_u(a, (v128){0})
#define i8x16_narrow_low_rounded(a, n) i8x16_narrow_low(ROUNDED(a, n))
#define i8x16_narrow_low_rounded_s(a, n) i8x16_narrow_i16x8_s(ROUNDED(a, n), (v128){0})
