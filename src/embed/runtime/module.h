/*
 * What a translated module stands on: its globals, its memory and its table. The file that includes this has defined
 * MEMORY_BYTES, HAS_THREADS, HAS_VECTORS, GLOBAL_FIELDS and INITIAL_GLOBALS.
 */
#if !defined(__GNUC__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Thimble's C library needs GCC or Clang, and a little-endian processor"
#endif

/* A 64-bit Linux has addresses to spare, so its page tables can check the bounds for nothing. */
#if __STDC_HOSTED__ && defined(__linux__) && defined(__LP64__) && !defined(THIMBLE_STATIC_MEMORY) && \
    !defined(THIMBLE_MEMORY_SECTION)
#define HAS_GUARD_PAGES 1
#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#include <sys/mman.h>
#else
#define HAS_GUARD_PAGES 0
#endif

#include "../thimble-host.h"
#include "scalar.h"
#if HAS_VECTORS
#include "vector.h"
#endif

#if HAS_THREADS
#define PER_THREAD _Thread_local
#else
#define PER_THREAD
#endif

/* Nothing takes their address, so the compiler knows that no store to the memory changes them. */
static PER_THREAD struct globals {
#if HAS_GUARD_PAGES
  u8 *memory;
#endif
  GLOBAL_FIELDS
} globals;

static const struct thimble_wasi *wasi;
#define WASI(call) wasi->call

__attribute__((weak)) void thimble_trap(const char *cause) {
  (void)cause;
  __builtin_trap();
}

#include "memory.h"

struct entry {
  void (*function)(void);
  int type;
};

INLINE void (*find_entry(const struct entry *table, u32 size, u32 index, int type))(void) {
  if (index >= size || table[index].type != type || !table[index].function) thimble_trap("a call through a bad pointer");
  return table[index].function;
}

static void (*table_entry(u32 index, int type))(void);
static void start_instance(void);
static void start_thread(u32 id, u32 argument);

static void reset_globals(void) {
  globals = (struct globals){INITIAL_GLOBALS};
#if HAS_GUARD_PAGES
  globals.memory = mapping;
#endif
  start_instance();
}

#if HAS_THREADS
#include "threads.h"
#else
INLINE void enter(void) {}
INLINE void leave(void) {}
INLINE void join_threads(void) {}
#endif

/* A run of the memory's first contents. One of no bytes ends the list. */
struct piece {
  u32 address, bytes;
};

static int instantiate(const u8 *data, const struct piece *piece) {
  join_threads();
  u8 *cleared = clear_memory();
  if (!cleared) return -1;
  for (; piece->bytes; data += piece->bytes, piece++) __builtin_memcpy(cleared + piece->address, data, piece->bytes);
  reset_globals();
  leave();
  return 0;
}
