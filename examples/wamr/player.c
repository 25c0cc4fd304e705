/*
 * A decoder under WAMR's API: Annex B on standard input, each picture's luma on standard output. The module is a
 * hevc-dec or vvc-dec from `thimble build` with "simd": false and one thread, as .wasm or as wamrc's .aot.
 *   cc player.c -I firmware -I WAMR/core/iwasm/include WAMR_BUILD/libiwasm.a -lm -pthread -o player
 *   ./player firmware/hevc-dec.wasm < clip.hevc > luma.yuv
 */
#include <stdio.h>
#include <stdlib.h>

#include "thimble.h"
#include "wasm_export.h"

enum { STACK_BYTES = 32 * 1024 };

static wasm_module_inst_t instance;
static wasm_exec_env_t environment;

static void stop(const char *cause) {
  fprintf(stderr, "%s\n", cause);
  exit(1);
}

/* Calls an export with no argument or one. */
static int32_t call(const char *name, uint32_t count, uint32_t word) {
  if (!wasm_runtime_call_wasm(environment, wasm_runtime_lookup_function(instance, name), count, &word))
    stop(wasm_runtime_get_exception(instance));
  return word;
}

static void *at(uint32_t address) { return wasm_runtime_addr_app_to_native(instance, address); }

static void load(const char *path) {
  /* WAMR logs to standard output, where the pictures go. */
  wasm_runtime_set_log_level(WASM_LOG_LEVEL_FATAL);
  static uint8_t bytes[2 << 20];
  char error[128] = "cannot read the module";
  FILE *file = fopen(path, "rb");
  wasm_module_t module = file && wasm_runtime_init() ? wasm_runtime_load(bytes, fread(bytes, 1, sizeof bytes, file), error, sizeof error) : NULL;
  /* The module allocates nothing, so it gets no heap. */
  if (!module || !(instance = wasm_runtime_instantiate(module, STACK_BYTES, 0, error, sizeof error))) stop(error);
  if (!(environment = wasm_runtime_create_exec_env(instance, STACK_BYTES))) stop("there is no room for the stack");
}

int main(int argc, char **argv) {
  if (argc != 2) stop("usage: player MODULE");
  load(argv[1]);
  if (call("thimble_open", 0, 0) != 0) stop(at(call("thimble_error", 0, 0)));
  for (int32_t status; (status = call("thimble_decode", 0, 0)) != THIMBLE_STATUS_ENDED;) {
    if (status < 0) stop(at(call("thimble_error", 0, 0)));
    for (uint32_t address; (address = call("thimble_pull", 0, 0)) != 0; call("thimble_release", 1, address)) {
      const ThimbleOutputPicture *picture = at(address);
      if (picture->is_packed) stop("the pictures are packed: read them with thimble_row, as ../c-host/player.c does");
      for (int y = 0; y < picture->height; y++)
        fwrite(at(picture->y + y * picture->luma_stride), picture->bytes_per_sample, picture->width, stdout);
    }
    if (status != THIMBLE_STATUS_NEED_INPUT) continue;
    size_t room = call("thimble_input_room", 0, 0);
    size_t count = fread(at(call("thimble_input", 0, 0)), 1, room, stdin);
    if (count > 0) call("thimble_push", 1, count);
    else call("thimble_flush", 0, 0);
  }
  return fflush(stdout) != 0 || ferror(stdout);
}
