/* A module's memory. `at` turns an address into a pointer, and lets no access reach what is not the module's. */

#if HAS_GUARD_PAGES

/* An address and an offset have 32 bits each. All that they can reach beyond the memory is mapped to fault. */
#define RESERVED_BYTES (((size_t)2 << 32) + 65536)

static u8 *mapping;
#define MEMORY globals.memory
#define at(address, offset) (MEMORY + (u32)(address) + offset)

static u8 *clear_memory(void) {
  if (mapping) munmap(mapping, RESERVED_BYTES);
  mapping = mmap(0, RESERVED_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) return mapping = 0;
  return mprotect(mapping, MEMORY_BYTES, PROT_READ | PROT_WRITE) == 0 ? mapping : 0;
}

#else

/*
 * Small offsets and the access's own bytes fall in a margin behind the memory. So all accesses through one address
 * make the same comparison, and the compiler keeps only the first.
 */
#define MARGIN_BYTES 1024u

#ifdef THIMBLE_MEMORY_SECTION
__attribute__((section(THIMBLE_MEMORY_SECTION)))
#endif
static u8 storage[MEMORY_BYTES + MARGIN_BYTES + 16] __attribute__((aligned(64)));
#define MEMORY storage
#define mapping storage

__attribute__((noreturn, noinline, cold)) static void out_of_bounds(void) { thimble_trap("an access outside its memory"); }

INLINE u8 *checked(u32 address, u32 offset) {
  /* A round limit fits in the comparison's instruction. */
  u32 limit = offset <= MARGIN_BYTES ? MEMORY_BYTES : offset < MEMORY_BYTES ? MEMORY_BYTES - offset : 0;
  if (__builtin_expect(address >= limit, 0)) out_of_bounds();
  return MEMORY + address;
}
#define at(address, offset) (checked(address, offset) + offset)

static u8 *clear_memory(void) {
#ifndef THIMBLE_MEMORY_SECTION
  /* It starts as zeros, and pages that are never touched cost a hosted program nothing. */
  static int is_used;
  if (is_used++)
#endif
    __builtin_memset(storage, 0, sizeof storage);
  return storage;
}

#endif

INLINE u8 *span(u32 address, u32 bytes) {
  if ((u64)address + bytes > MEMORY_BYTES) thimble_trap("an access outside its memory");
  return MEMORY + address;
}

INLINE void memory_copy(u32 to, u32 from, u32 bytes) { __builtin_memmove(span(to, bytes), span(from, bytes), bytes); }
INLINE void memory_fill(u32 to, u32 value, u32 bytes) { __builtin_memset(span(to, bytes), value, bytes); }
#define memory_size() (MEMORY_BYTES / 65536u)
