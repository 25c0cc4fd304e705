/* WebAssembly's scalar instructions, each under its own name. Integers are kept unsigned, so that they wrap. */
#include <stddef.h>
#include <stdint.h>

typedef uint8_t u8;
typedef int8_t s8;
typedef uint16_t u16;
typedef int16_t s16;
typedef unsigned int u32;
typedef int s32;
typedef unsigned long long u64;
typedef long long s64;
typedef float f32;
typedef double f64;

#define INLINE static inline __attribute__((always_inline))

/* A fused multiply-add rounds once, which would change an encoder's choices. GCC takes -ffp-contract=off for this. */
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#endif

/* Any address may hold any type. */
#define IN_MEMORY(type) typedef struct __attribute__((packed, may_alias)) { type value; } stored_##type;
IN_MEMORY(u8) IN_MEMORY(s8) IN_MEMORY(u16) IN_MEMORY(s16) IN_MEMORY(u32) IN_MEMORY(s32) IN_MEMORY(u64)
IN_MEMORY(f32) IN_MEMORY(f64)
#define CELL(type, p) (((stored_##type *)(p))->value)

#define i32_load(p) CELL(u32, p)
#define i32_load8_s(p) ((u32)CELL(s8, p))
#define i32_load8_u(p) ((u32)CELL(u8, p))
#define i32_load16_s(p) ((u32)CELL(s16, p))
#define i32_load16_u(p) ((u32)CELL(u16, p))
#define i32_store(p, a) (CELL(u32, p) = (a))
#define i32_store8(p, a) (CELL(u8, p) = (u8)(a))
#define i32_store16(p, a) (CELL(u16, p) = (u16)(a))
#define i32_add(a, b) ((a) + (b))
#define i32_sub(a, b) ((a) - (b))
#define i32_mul(a, b) ((a) * (b))
#define i32_xor(a, b) ((a) ^ (b))
#define i32_and(a, b) ((a) & (b))
#define i32_or(a, b) ((a) | (b))
#define i32_shl(a, b) ((a) << ((u32)(b) & 31))
#define i32_shr_u(a, b) ((a) >> ((u32)(b) & 31))
#define i32_shr_s(a, b) ((u32)((s32)(a) >> ((u32)(b) & 31)))
#define i32_eqz(a) ((u32)((a) == 0))
#define i32_eq(a, b) ((u32)((a) == (b)))
#define i32_ne(a, b) ((u32)((a) != (b)))
#define i32_lt_u(a, b) ((u32)((a) < (b)))
#define i32_lt_s(a, b) ((u32)((s32)(a) < (s32)(b)))
#define i32_le_u(a, b) ((u32)((a) <= (b)))
#define i32_le_s(a, b) ((u32)((s32)(a) <= (s32)(b)))
#define i32_gt_u(a, b) ((u32)((a) > (b)))
#define i32_gt_s(a, b) ((u32)((s32)(a) > (s32)(b)))
#define i32_ge_u(a, b) ((u32)((a) >= (b)))
#define i32_ge_s(a, b) ((u32)((s32)(a) >= (s32)(b)))
#define i32_extend8_s(a) ((u32)(s8)(a))
#define i32_extend16_s(a) ((u32)(s16)(a))

#define i64_load(p) CELL(u64, p)
#define i64_load8_s(p) ((u64)CELL(s8, p))
#define i64_load8_u(p) ((u64)CELL(u8, p))
#define i64_load16_s(p) ((u64)CELL(s16, p))
#define i64_load16_u(p) ((u64)CELL(u16, p))
#define i64_load32_s(p) ((u64)CELL(s32, p))
#define i64_load32_u(p) ((u64)CELL(u32, p))
#define i64_store(p, a) (CELL(u64, p) = (a))
#define i64_store8(p, a) (CELL(u8, p) = (u8)(a))
#define i64_store16(p, a) (CELL(u16, p) = (u16)(a))
#define i64_store32(p, a) (CELL(u32, p) = (u32)(a))
#define i64_add(a, b) ((a) + (b))
#define i64_sub(a, b) ((a) - (b))
#define i64_mul(a, b) ((a) * (b))
#define i64_xor(a, b) ((a) ^ (b))
#define i64_and(a, b) ((a) & (b))
#define i64_or(a, b) ((a) | (b))
#define i64_shl(a, b) ((a) << ((u32)(b) & 63))
#define i64_shr_u(a, b) ((a) >> ((u32)(b) & 63))
#define i64_shr_s(a, b) ((u64)((s64)(a) >> ((u32)(b) & 63)))
#define i64_eqz(a) ((u32)((a) == 0))
#define i64_eq(a, b) ((u32)((a) == (b)))
#define i64_ne(a, b) ((u32)((a) != (b)))
#define i64_lt_u(a, b) ((u32)((a) < (b)))
#define i64_lt_s(a, b) ((u32)((s64)(a) < (s64)(b)))
#define i64_le_u(a, b) ((u32)((a) <= (b)))
#define i64_le_s(a, b) ((u32)((s64)(a) <= (s64)(b)))
#define i64_gt_u(a, b) ((u32)((a) > (b)))
#define i64_gt_s(a, b) ((u32)((s64)(a) > (s64)(b)))
#define i64_ge_u(a, b) ((u32)((a) >= (b)))
#define i64_ge_s(a, b) ((u32)((s64)(a) >= (s64)(b)))
#define i64_extend8_s(a) ((u64)(s8)(a))
#define i64_extend16_s(a) ((u64)(s16)(a))
#define i64_extend32_s(a) ((u64)(s32)(a))

#define i32_wrap_i64(a) ((u32)(a))
#define i64_extend_i32_u(a) ((u64)(a))
#define i64_extend_i32_s(a) ((u64)(s32)(a))

INLINE u32 i32_min_s(s32 a, s32 b) { return a < b ? a : b; }
INLINE u32 i32_max_s(s32 a, s32 b) { return a > b ? a : b; }
INLINE u32 i32_min_u(u32 a, u32 b) { return a < b ? a : b; }
INLINE u32 i32_max_u(u32 a, u32 b) { return a > b ? a : b; }

/* Many ARMv7 processors cannot divide integers. A double holds the quotient's whole part exactly. */
INLINE u32 u32_quotient(u32 a, u32 b) {
#if defined(__arm__) && !defined(__ARM_FEATURE_IDIV) && (__ARM_FP & 8)
  if (!__builtin_constant_p(b)) return (u32)((f64)a / b);
#endif
  return a / b;
}
#define u64_quotient(a, b) ((a) / (b))

/* ARM's instruction gives 32 for 0, which the compiler does not always put to use. */
INLINE u32 i32_clz(u32 a) {
#if defined(__aarch64__)
  if (!__builtin_constant_p(a)) return ({ __asm__("clz %w0, %w1" : "=r"(a) : "r"(a)); a; });
#elif defined(__ARM_FEATURE_CLZ)
  if (!__builtin_constant_p(a)) return ({ __asm__("clz %0, %1" : "=r"(a) : "r"(a)); a; });
#endif
  return a ? __builtin_clz(a) : 32;
}
INLINE u64 i64_clz(u64 a) { return a ? __builtin_clzll(a) : 64; }

#ifdef __ARM_FEATURE_SIMD32
#define add_byte_distances(sum, a, b) ({ u32 total; __asm__("usada8 %0, %1, %2, %3" : "=r"(total) : "r"(a), "r"(b), "r"(sum)); total; })
#endif

INLINE void check_division(int is_sound) {
  if (!is_sound) thimble_trap("a division by zero, or one that overflows");
}

#define INTEGER_FUNCTIONS(type, u, s, bits, suffix)                                                       \
  INLINE u type##_ctz(u a) { return a ? __builtin_ctz##suffix(a) : bits; }                                \
  INLINE u type##_popcnt(u a) { return __builtin_popcount##suffix(a); }                                   \
  INLINE u type##_rotl(u a, u b) { return a << (b & (bits - 1)) | a >> (-b & (bits - 1)); }               \
  INLINE u type##_rotr(u a, u b) { return a >> (b & (bits - 1)) | a << (-b & (bits - 1)); }               \
  INLINE u type##_div_u(u a, u b) { return check_division(b != 0), u##_quotient(a, b); }                  \
  INLINE u type##_rem_u(u a, u b) { return check_division(b != 0), a % b; }                               \
  INLINE u type##_rem_s(u a, u b) { return check_division(b != 0), (s)b == -1 ? 0 : (s)a % (s)b; }        \
  INLINE u type##_div_s(u a, u b) {                                                                       \
    return check_division(b != 0 && !(a == (u)1 << (bits - 1) && (s)b == -1)), (s)a / (s)b;               \
  }
INTEGER_FUNCTIONS(i32, u32, s32, 32, )
INTEGER_FUNCTIONS(i64, u64, s64, 64, ll)

#define TRUNCATIONS(type, u, s, bits, f)                                                                  \
  INLINE u type##_trunc_sat_##f##_s(f a) {                                                                \
    u top = (u)1 << (bits - 1);                                                                           \
    return a >= (f)top ? top - 1 : a >= -(f)top ? (u)(s)a : a == a ? top : 0;                             \
  }                                                                                                       \
  INLINE u type##_trunc_sat_##f##_u(f a) { return a >= 2 * (f)((u)1 << (bits - 1)) ? ~(u)0 : a > -1 ? (u)a : 0; } \
  INLINE f f##_convert_##type##_s(u a) { return (s)a; }                                                   \
  INLINE f f##_convert_##type##_u(u a) { return a; }

#define FLOAT_FUNCTIONS(f, type, u, suffix)                                                               \
  INLINE f f##_load(u8 *p) { return CELL(f, p); }                                                         \
  INLINE void f##_store(u8 *p, f a) { CELL(f, p) = a; }                                                   \
  INLINE f f##_add(f a, f b) { return a + b; }                                                            \
  INLINE f f##_sub(f a, f b) { return a - b; }                                                            \
  INLINE f f##_mul(f a, f b) { return a * b; }                                                            \
  INLINE f f##_div(f a, f b) { return a / b; }                                                            \
  INLINE f f##_neg(f a) { return -a; }                                                                    \
  INLINE f f##_abs(f a) { return __builtin_fabs##suffix(a); }                                             \
  INLINE f f##_sqrt(f a) { return __builtin_sqrt##suffix(a); }                                            \
  INLINE f f##_ceil(f a) { return __builtin_ceil##suffix(a); }                                            \
  INLINE f f##_floor(f a) { return __builtin_floor##suffix(a); }                                          \
  INLINE f f##_trunc(f a) { return __builtin_trunc##suffix(a); }                                          \
  INLINE f f##_nearest(f a) { return __builtin_rint##suffix(a); }                                         \
  INLINE f f##_copysign(f a, f b) { return __builtin_copysign##suffix(a, b); }                            \
  INLINE f f##_min(f a, f b) { return a < b ? a : b < a ? b : a != b ? a + b : __builtin_signbit(a) ? a : b; } \
  INLINE f f##_max(f a, f b) { return a > b ? a : b > a ? b : a != b ? a + b : __builtin_signbit(a) ? b : a; } \
  INLINE u32 f##_eq(f a, f b) { return a == b; }                                                          \
  INLINE u32 f##_ne(f a, f b) { return a != b; }                                                          \
  INLINE u32 f##_lt(f a, f b) { return a < b; }                                                           \
  INLINE u32 f##_le(f a, f b) { return a <= b; }                                                          \
  INLINE u32 f##_gt(f a, f b) { return a > b; }                                                           \
  INLINE u32 f##_ge(f a, f b) { return a >= b; }                                                          \
  INLINE f f##_reinterpret_##type(u a) { return (union { u bits; f value; }){.bits = a}.value; }          \
  INLINE u type##_reinterpret_##f(f a) { return (union { u bits; f value; }){.value = a}.bits; }          \
  TRUNCATIONS(i32, u32, s32, 32, f)                                                                       \
  TRUNCATIONS(i64, u64, s64, 64, f)
FLOAT_FUNCTIONS(f32, i32, u32, f)
FLOAT_FUNCTIONS(f64, i64, u64, )

#define f32_demote_f64(a) ((f32)(a))
#define f64_promote_f32(a) ((f64)(a))
