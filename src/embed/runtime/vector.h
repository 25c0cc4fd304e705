/*
 * WebAssembly's vector instructions, each under its own name. Those here are operators of GNU C's vectors, which any
 * processor gets right. The others, and the fusions that the translator makes, have a NEON form and a plain one.
 */
#define VECTOR_TYPE(name, lane) typedef lane name __attribute__((vector_size(16)));
VECTOR_TYPE(u8x16, u8) VECTOR_TYPE(u16x8, u16) VECTOR_TYPE(u32x4, u32) VECTOR_TYPE(u64x2, u64)
VECTOR_TYPE(s8x16, s8) VECTOR_TYPE(s16x8, s16) VECTOR_TYPE(s32x4, s32) VECTOR_TYPE(s64x2, s64)
VECTOR_TYPE(f32x4, f32)
typedef s16x8 v128;
IN_MEMORY(v128)

/* Each defines an instruction by an expression of `a`, `b` and `c`, which have the given types. */
#define UNARY(name, type, result) \
  INLINE v128 name(v128 x) { type a = (type)x; return (v128)(result); }
#define BINARY(name, type, result) \
  INLINE v128 name(v128 x, v128 y) { type a = (type)x, b = (type)y; return (v128)(result); }
#define TERNARY(name, wide, type, result) \
  INLINE v128 name(v128 x, v128 y, v128 z) { wide a = (wide)x; type b = (type)y, c = (type)z; return (v128)(result); }

#if defined(__clang__)
#define SHUFFLE(type, a, b, ...) ((v128)__builtin_shufflevector((type)(a), (type)(b), __VA_ARGS__))
#else
#define SHUFFLE(type, a, b, ...) ((v128)__builtin_shuffle((type)(a), (type)(b), (type){__VA_ARGS__}))
#endif

UNARY(v128_not, v128, ~a)
BINARY(v128_and, v128, a & b)
BINARY(v128_or, v128, a | b)
BINARY(v128_xor, v128, a ^ b)
BINARY(v128_andnot, v128, a & ~b)

#define INTEGER_SHAPE(shape, bits, count, word)                                                                 \
  INLINE v128 shape##_splat(word a) { return (v128)((u##bits##x##count){0} + (u##bits)a); }                     \
  INLINE v128 shape##_replace_lane(v128 a, word value, int lane) {                                              \
    u##bits##x##count lanes = (u##bits##x##count)a;                                                             \
    lanes[lane] = value;                                                                                        \
    return (v128)lanes;                                                                                         \
  }                                                                                                             \
  INLINE word shape##_extract_lane_u(v128 a, int lane) { return ((u##bits##x##count)a)[lane]; }                 \
  INLINE word shape##_extract_lane_s(v128 a, int lane) { return ((s##bits##x##count)a)[lane]; }                 \
  INLINE v128 shape##_shl(v128 a, u32 n) { return (v128)((u##bits##x##count)a << (int)(n & (bits - 1))); }      \
  INLINE v128 shape##_shr_u(v128 a, u32 n) { return (v128)((u##bits##x##count)a >> (int)(n & (bits - 1))); }    \
  INLINE v128 shape##_shr_s(v128 a, u32 n) { return (v128)((s##bits##x##count)a >> (int)(n & (bits - 1))); }    \
  INLINE v128 v128_load##bits##_splat(u8 *p) { return shape##_splat(CELL(u##bits, p)); }                        \
  INLINE v128 v128_load##bits##_lane(u8 *p, v128 a, int lane) {                                                 \
    return shape##_replace_lane(a, CELL(u##bits, p), lane);                                                     \
  }                                                                                                             \
  INLINE void v128_store##bits##_lane(u8 *p, v128 a, int lane) { CELL(u##bits, p) = ((u##bits##x##count)a)[lane]; } \
  UNARY(shape##_neg, u##bits##x##count, -a)                                                                     \
  BINARY(shape##_add, u##bits##x##count, a + b)                                                                 \
  BINARY(shape##_sub, u##bits##x##count, a - b)                                                                 \
  BINARY(shape##_mul, u##bits##x##count, a * b)                                                                 \
  BINARY(shape##_eq, u##bits##x##count, a == b)                                                                 \
  BINARY(shape##_ne, u##bits##x##count, a != b)                                                                 \
  COMPARISONS(shape, u##bits##x##count, _u)                                                                     \
  COMPARISONS(shape, s##bits##x##count, _s)

#define COMPARISONS(shape, type, sign)   \
  BINARY(shape##_lt##sign, type, a < b)  \
  BINARY(shape##_le##sign, type, a <= b) \
  BINARY(shape##_gt##sign, type, a > b)  \
  BINARY(shape##_ge##sign, type, a >= b)

INTEGER_SHAPE(i8x16, 8, 16, u32)
INTEGER_SHAPE(i16x8, 16, 8, u32)
INTEGER_SHAPE(i32x4, 32, 4, u32)
INTEGER_SHAPE(i64x2, 64, 2, u64)
#define i32x4_extract_lane i32x4_extract_lane_u
#define i64x2_extract_lane i64x2_extract_lane_u

/* A vector of `type` whose lane `i` is `value`. */
#define EACH_LANE(type, value)                                      \
  ({                                                                \
    type lanes = {0};                                               \
    for (unsigned i = 0; i < 16 / sizeof lanes[0]; i++) lanes[i] = value; \
    lanes;                                                          \
  })

COMPARISONS(f32x4, f32x4, )
BINARY(f32x4_add, f32x4, a + b)
BINARY(f32x4_sub, f32x4, a - b)
BINARY(f32x4_mul, f32x4, a * b)
BINARY(f32x4_div, f32x4, a / b)
BINARY(f32x4_pmin, f32x4, (u32x4)a ^ (((u32x4)a ^ (u32x4)b) & (u32x4)(b < a)))
BINARY(f32x4_pmax, f32x4, (u32x4)a ^ (((u32x4)a ^ (u32x4)b) & (u32x4)(a < b)))
UNARY(f32x4_sqrt, f32x4, EACH_LANE(f32x4, f32_sqrt(a[i])))
UNARY(f32x4_floor, f32x4, EACH_LANE(f32x4, f32_floor(a[i])))
UNARY(f32x4_convert_i32x4_s, s32x4, __builtin_convertvector(a, f32x4))
UNARY(i32x4_trunc_sat_f32x4_s, f32x4, EACH_LANE(u32x4, i32_trunc_sat_f32_s(a[i])))
INLINE v128 f32x4_splat(f32 a) { return (v128)(f32x4){a, a, a, a}; }
INLINE f32 f32x4_extract_lane(v128 a, int lane) { return ((f32x4)a)[lane]; }

INLINE v128 v128_load32_zero(u8 *p) { return (v128)(u32x4){CELL(u32, p), 0, 0, 0}; }

#ifdef __ARM_NEON
#include "vector-neon.h"
#else
#include "vector-plain.h"
#endif

#define i32x4_add_dot_two(sum, a, b, c, d) i32x4_add(sum, i32x4_dot_two(a, b, c, d))
INLINE v128 v128_load8x8_s(u8 *p) { return i16x8_extend_low_i8x16_s(v128_load64_zero(p)); }
INLINE v128 v128_load16x4_s(u8 *p) { return i32x4_extend_low_i16x8_s(v128_load64_zero(p)); }
INLINE v128 v128_load16x4_u(u8 *p) { return i32x4_extend_low_i16x8_u(v128_load64_zero(p)); }
INLINE v128 v128_load32x2_s(u8 *p) { return i64x2_extend_low_i32x4_s(v128_load64_zero(p)); }
INLINE v128 v128_load32x2_u(u8 *p) { return i64x2_extend_low_i32x4_u(v128_load64_zero(p)); }
INLINE u32 i8x16_all_true(v128 a) { return !v128_any_true(i8x16_eq(a, (v128){0})); }
INLINE u32 i16x8_all_true(v128 a) { return !v128_any_true(i16x8_eq(a, (v128){0})); }
INLINE u32 i32x4_all_true(v128 a) { return !v128_any_true(i32x4_eq(a, (v128){0})); }
