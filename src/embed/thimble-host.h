/* What a program may give to the modules of the C library. */
#pragma once

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Called when a module breaks a rule of WebAssembly, such as by an access outside its memory. No input should cause
 * that. The library's own stops the program. Define another to reset the device or to leave by longjmp, after which
 * the module needs its `init` again.
 */
__attribute__((noreturn)) void thimble_trap(const char *cause);

/* The WASI calls that a module makes as a command, and only then. Addresses are offsets into its memory. */
struct thimble_wasi {
  uint32_t (*args_sizes_get)(uint32_t count, uint32_t bytes);
  uint32_t (*args_get)(uint32_t pointers, uint32_t text);
  uint32_t (*fd_read)(uint32_t fd, uint32_t vectors, uint32_t count, uint32_t result);
  uint32_t (*fd_write)(uint32_t fd, uint32_t vectors, uint32_t count, uint32_t result);
  uint32_t (*poll_oneoff)(uint32_t subscriptions, uint32_t events, uint32_t count, uint32_t result);
  void (*proc_exit)(uint32_t status);
  /* Only an encoder that takes rows seeks. */
  uint32_t (*fd_seek)(uint32_t fd, uint64_t offset, uint32_t whence, uint32_t result);
};

#ifdef __cplusplus
}
#endif
