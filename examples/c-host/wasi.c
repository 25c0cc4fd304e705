/*
 * All the WASI that Thimble's modules import, for a little-endian POSIX machine. Only a module's streaming command
 * calls these: firmware that uses the exports, as player.c does, may leave their bodies empty.
 */
#include "wasi.h"

#include <unistd.h>

enum { WASI_SUCCESS = 0, WASI_IO_ERROR = 29 };

typedef struct w2c_wasi__snapshot__preview1 Wasi;

static void *at(Wasi *wasi, u32 address) { return w2c_module_memory(wasi->module)->data + address; }

static u32 *words(Wasi *wasi, u32 address) { return at(wasi, address); }

static u32 transferred(Wasi *wasi, ssize_t count, u32 result) {
  if (count < 0) return WASI_IO_ERROR;
  *words(wasi, result) = count;
  return WASI_SUCCESS;
}

/* Reads and writes may be short, so it is enough to serve the first vector. */
u32 w2c_wasi__snapshot__preview1_fd_read(Wasi *wasi, u32 fd, u32 vectors, u32 count, u32 result) {
  const u32 *vector = words(wasi, vectors);
  return transferred(wasi, count ? read(fd, at(wasi, vector[0]), vector[1]) : 0, result);
}

u32 w2c_wasi__snapshot__preview1_fd_write(Wasi *wasi, u32 fd, u32 vectors, u32 count, u32 result) {
  const u32 *vector = words(wasi, vectors);
  return transferred(wasi, count ? write(fd, at(wasi, vector[0]), vector[1]) : 0, result);
}

u32 w2c_wasi__snapshot__preview1_args_sizes_get(Wasi *wasi, u32 count, u32 bytes) {
  *words(wasi, count) = wasi->argc;
  *words(wasi, bytes) = 0;
  for (int i = 0; i < wasi->argc; i++) *words(wasi, bytes) += strlen(wasi->argv[i]) + 1;
  return WASI_SUCCESS;
}

u32 w2c_wasi__snapshot__preview1_args_get(Wasi *wasi, u32 pointers, u32 text) {
  for (int i = 0; i < wasi->argc; i++) {
    words(wasi, pointers)[i] = text;
    strcpy(at(wasi, text), wasi->argv[i]);
    text += strlen(wasi->argv[i]) + 1;
  }
  return WASI_SUCCESS;
}

void w2c_wasi__snapshot__preview1_proc_exit(Wasi *wasi, u32 status) {
  (void)wasi;
  exit(status);
}
