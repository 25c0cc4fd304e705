/* The vector instructions that need NEON's own, on ARMv7 and AArch64. */
#include <arm_neon.h>

INLINE v128 v128_load(u8 *p) { return (v128)vld1q_u8(p); }
INLINE void v128_store(u8 *p, v128 a) { vst1q_u8(p, (uint8x16_t)a); }
INLINE v128 v128_load64_zero(u8 *p) { return (v128)vcombine_u8(vld1_u8(p), vdup_n_u8(0)); }
INLINE v128 v128_load8x8_u(u8 *p) { return (v128)vmovl_u8(vld1_u8(p)); }
TERNARY(v128_bitselect, uint8x16_t, uint8x16_t, vbslq_u8(c, a, b))

#define ORDERED_SHAPE(shape, bits, count)                             \
  UNARY(shape##_abs, int##bits##x##count##_t, vabsq_s##bits(a))       \
  BINARY(shape##_min_s, int##bits##x##count##_t, vminq_s##bits(a, b)) \
  BINARY(shape##_max_s, int##bits##x##count##_t, vmaxq_s##bits(a, b)) \
  BINARY(shape##_min_u, uint##bits##x##count##_t, vminq_u##bits(a, b)) \
  BINARY(shape##_max_u, uint##bits##x##count##_t, vmaxq_u##bits(a, b))
ORDERED_SHAPE(i8x16, 8, 16)
ORDERED_SHAPE(i16x8, 16, 8)
ORDERED_SHAPE(i32x4, 32, 4)

#define SATURATING_SHAPE(shape, bits, count)                                \
  BINARY(shape##_add_sat_s, int##bits##x##count##_t, vqaddq_s##bits(a, b))  \
  BINARY(shape##_sub_sat_s, int##bits##x##count##_t, vqsubq_s##bits(a, b))  \
  BINARY(shape##_add_sat_u, uint##bits##x##count##_t, vqaddq_u##bits(a, b)) \
  BINARY(shape##_sub_sat_u, uint##bits##x##count##_t, vqsubq_u##bits(a, b)) \
  BINARY(shape##_avgr_u, uint##bits##x##count##_t, vrhaddq_u##bits(a, b))   \
  BINARY(shape##_distance_s, int##bits##x##count##_t, vabdq_s##bits(a, b))  \
  BINARY(shape##_distance_u, uint##bits##x##count##_t, vabdq_u##bits(a, b))
SATURATING_SHAPE(i8x16, 8, 16)
SATURATING_SHAPE(i16x8, 16, 8)

/* AArch64 has instructions for high halves. On ARMv7 each half is a register of its own. */
#define LOW(op, lane, a) op##_##lane(vget_low_##lane(a))
#define LOW2(op, lane, a, b) op##_##lane(vget_low_##lane(a), vget_low_##lane(b))
#define LOW3(op, lane, a, b, c) op##_##lane(a, vget_low_##lane(b), vget_low_##lane(c))
#ifdef __aarch64__
#define HIGH(op, lane, a) op##_high_##lane(a)
#define HIGH2(op, lane, a, b) op##_high_##lane(a, b)
#define HIGH3(op, lane, a, b, c) op##_high_##lane(a, b, c)
#else
#define HIGH(op, lane, a) op##_##lane(vget_high_##lane(a))
#define HIGH2(op, lane, a, b) op##_##lane(vget_high_##lane(a), vget_high_##lane(b))
#define HIGH3(op, lane, a, b, c) op##_##lane(a, vget_high_##lane(b), vget_high_##lane(c))
#endif

#define WIDENING(wide, narrow, type, lane)                             \
  UNARY(wide##_extend_low_##narrow, type, LOW(vmovl, lane, a))         \
  UNARY(wide##_extend_high_##narrow, type, HIGH(vmovl, lane, a))       \
  BINARY(wide##_extmul_low_##narrow, type, LOW2(vmull, lane, a, b))    \
  BINARY(wide##_extmul_high_##narrow, type, HIGH2(vmull, lane, a, b))  \
  UNARY(wide##_extadd_pairwise_##narrow, type, vpaddlq_##lane(a))
WIDENING(i16x8, i8x16_s, int8x16_t, s8)
WIDENING(i16x8, i8x16_u, uint8x16_t, u8)
WIDENING(i32x4, i16x8_s, int16x8_t, s16)
WIDENING(i32x4, i16x8_u, uint16x8_t, u16)
WIDENING(i64x2, i32x4_s, int32x4_t, s32)
WIDENING(i64x2, i32x4_u, uint32x4_t, u32)

#define ACCUMULATING(shape, narrow, wide, type, lane)                               \
  TERNARY(shape##_add_extmul_low_##narrow, wide, type, LOW3(vmlal, lane, a, b, c))   \
  TERNARY(shape##_sub_extmul_low_##narrow, wide, type, LOW3(vmlsl, lane, a, b, c))   \
  TERNARY(shape##_add_extmul_high_##narrow, wide, type, HIGH3(vmlal, lane, a, b, c)) \
  TERNARY(shape##_sub_extmul_high_##narrow, wide, type, HIGH3(vmlsl, lane, a, b, c))
ACCUMULATING(i16x8, i8x16_u, uint16x8_t, uint8x16_t, u8)
ACCUMULATING(i16x8, i8x16_s, int16x8_t, int8x16_t, s8)
ACCUMULATING(i32x4, i16x8_s, int32x4_t, int16x8_t, s16)

BINARY(i16x8_add_pairs_u, uint16x8_t, vpadalq_u8(a, (uint8x16_t)b))
BINARY(i32x4_add_pairs_u, uint32x4_t, vpadalq_u16(a, (uint16x8_t)b))
BINARY(i32x4_add_pairs_s, int32x4_t, vpadalq_s16(a, (int16x8_t)b))
BINARY(i16x8_q15mulr_sat_s, int16x8_t, vqrdmulhq_s16(a, b))

BINARY(i8x16_narrow_i16x8_s, int16x8_t, vcombine_s8(vqmovn_s16(a), vqmovn_s16(b)))
BINARY(i8x16_narrow_i16x8_u, int16x8_t, vcombine_u8(vqmovun_s16(a), vqmovun_s16(b)))
BINARY(i16x8_narrow_i32x4_s, int32x4_t, vcombine_s16(vqmovn_s32(a), vqmovn_s32(b)))
BINARY(i16x8_narrow_i32x4_u, int32x4_t, vcombine_u16(vqmovun_s32(a), vqmovun_s32(b)))
UNARY(i8x16_narrow_low, int16x8_t, vcombine_u8(vqmovun_s16(a), vdup_n_u8(0)))

/* These take a constant, so they cannot be functions. */
#define i16x8_narrow_shifted(a, b, n) ((v128)vcombine_s16(vqshrn_n_s32((int32x4_t)(a), n), vqshrn_n_s32((int32x4_t)(b), n)))
#define i8x16_narrow_rounded(a, b, n) \
  ((v128)vcombine_u8(vqrshrun_n_s16((int16x8_t)(a), n), vqrshrun_n_s16((int16x8_t)(b), n)))
#define i8x16_narrow_low_rounded(a, n) ((v128)vcombine_u8(vqrshrun_n_s16((int16x8_t)(a), n), vdup_n_u8(0)))
#define i8x16_narrow_low_rounded_s(a, n) ((v128)vcombine_s8(vqrshrn_n_s16((int16x8_t)(a), n), vdup_n_s8(0)))

#ifdef __aarch64__

#define add_neighbours vpaddq_s32
BINARY(i8x16_swizzle, uint8x16_t, vqtbl1q_u8(a, b))
INLINE u32 v128_any_true(v128 a) { return vgetq_lane_u64((uint64x2_t)vpmaxq_u32((uint32x4_t)a, (uint32x4_t)a), 0) != 0; }
#define sum_lanes vaddvq_u16

#else

INLINE int32x4_t add_neighbours(int32x4_t a, int32x4_t b) {
  return vcombine_s32(vpadd_s32(vget_low_s32(a), vget_high_s32(a)), vpadd_s32(vget_low_s32(b), vget_high_s32(b)));
}

INLINE v128 i8x16_swizzle(v128 a, v128 indexes) {
  union { uint8x16_t whole; uint8x8x2_t halves; } table = {(uint8x16_t)a};
  uint8x16_t i = (uint8x16_t)indexes;
  return (v128)vcombine_u8(vtbl2_u8(table.halves, vget_low_u8(i)), vtbl2_u8(table.halves, vget_high_u8(i)));
}

INLINE u32 v128_any_true(v128 a) {
  uint32x2_t halves = vqmovn_u64((uint64x2_t)a);
  return vget_lane_u32(vpmax_u32(halves, halves), 0) != 0;
}

INLINE u32 sum_lanes(uint16x8_t a) {
  uint64x2_t halves = vpaddlq_u32(vpaddlq_u16(a));
  return vgetq_lane_u32((uint32x4_t)halves, 0) + vgetq_lane_u32((uint32x4_t)halves, 2);
}

#endif

BINARY(i32x4_dot_i16x8_s, int16x8_t, add_neighbours(LOW2(vmull, s16, a, b), HIGH2(vmull, s16, a, b)))

INLINE v128 i32x4_dot_two(v128 a, v128 b, v128 c, v128 d) {
  v128 low = i32x4_add_extmul_low_i16x8_s(i32x4_extmul_low_i16x8_s(a, b), c, d);
  v128 high = i32x4_add_extmul_high_i16x8_s(i32x4_extmul_high_i16x8_s(a, b), c, d);
  return (v128)add_neighbours((int32x4_t)low, (int32x4_t)high);
}

INLINE u32 i8x16_bitmask(v128 a) {
  v128 bits = (v128)(((s8x16)a >> 7) & (s8x16){1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128});
  return sum_lanes((uint16x8_t)SHUFFLE(u8x16, bits, bits, 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
}
INLINE u32 i16x8_bitmask(v128 a) { return sum_lanes((uint16x8_t)((a >> 15) & (s16x8){1, 2, 4, 8, 16, 32, 64, 128})); }
INLINE u32 i32x4_bitmask(v128 a) { return sum_lanes((uint16x8_t)(((s32x4)a >> 31) & (s32x4){1, 2, 4, 8})); }
