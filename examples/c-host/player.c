/*
 * Embeds a Thimble decoder in firmware: Annex B on standard input, planar pictures on standard output.
 * wasm2c has made module.h and module.c of hevc-dec.wasm or vvc-dec.wasm. thimble build wrote thimble.h beside the module.
 * See docs/devices.md.
 */
#include <stdio.h>

#include "thimble.h"
#include "wasi.h"

static w2c_module decoder;

/* The module's addresses are offsets into its memory, which never moves or grows. */
static void *at(u32 address) { return w2c_module_memory(&decoder)->data + address; }

static void report_error(void) { fprintf(stderr, "%s\n", (char *)at(w2c_module_thimble_error(&decoder))); }

/* The decoder gives the address of each row where it left it, or of an unpacked copy if its pictures are packed. */
static void show_plane(u32 picture, u32 plane, u32 row_bytes, u32 rows) {
  for (u32 y = 0; y < rows; y++)
    fwrite(at(w2c_module_thimble_row(&decoder, picture, plane, y, 0)), 1, row_bytes, stdout);
}

static void show(u32 address) {
  const ThimbleOutputPicture *picture = at(address);
  u32 format = ((const ThimbleSequence *)at(picture->sequence))->chroma_format;
  u32 row_bytes = picture->width * picture->bytes_per_sample;
  show_plane(address, 0, row_bytes, picture->height);
  if (format == 0) return;
  u32 chroma_bytes = format == 3 ? row_bytes : row_bytes / 2;
  u32 chroma_rows = format == 1 ? picture->height / 2 : picture->height;
  show_plane(address, 1, chroma_bytes, chroma_rows);
  show_plane(address, 2, chroma_bytes, chroma_rows);
}

static void show_ready_pictures(void) {
  for (u32 picture; (picture = w2c_module_thimble_pull(&decoder)) != 0;) {
    show(picture);
    w2c_module_thimble_release(&decoder, picture);
  }
}

/* Input goes straight into the decoder's window, cut anywhere. */
static void feed(void) {
  u32 room = w2c_module_thimble_input_room(&decoder);
  size_t count = fread(at(w2c_module_thimble_input(&decoder)), 1, room, stdin);
  if (count > 0) w2c_module_thimble_push(&decoder, count);
  else w2c_module_thimble_flush(&decoder);
}

/* Returns whether the whole stream was sound. */
static bool play(void) {
  bool sound = true;
  for (;;) {
    s32 status = w2c_module_thimble_decode(&decoder);
    show_ready_pictures();
    if (status == THIMBLE_STATUS_NEED_INPUT) feed();
    if (status < 0) {
      /* The decoder conceals or skips what is wrong, and goes on. */
      report_error();
      sound = false;
    }
    if (status == THIMBLE_STATUS_ENDED || status == THIMBLE_STATUS_MISUSE) return sound;
  }
}

int main(void) {
  struct w2c_wasi__snapshot__preview1 wasi = {&decoder, 0, NULL};
  wasm_rt_init();
  wasm2c_module_instantiate(&decoder, &wasi);
  if (w2c_module_thimble_version(&decoder) != 1) {
    fputs("the module has another version of the interface\n", stderr);
    return 1;
  }
  if (w2c_module_thimble_open(&decoder) != 0) {
    report_error();
    return 1;
  }
  bool sound = play();
  w2c_module_thimble_close(&decoder);
  wasm2c_module_free(&decoder);
  wasm_rt_free();
  return sound && fflush(stdout) == 0 && !ferror(stdout) ? 0 : 1;
}
