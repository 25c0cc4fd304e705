/*
 * A set-top box with both decoders in one program: Annex B on standard input, planar pictures on standard output.
 * It needs a library with hevc-dec and vvc-dec.
 *   set-top-box hevc|vvc < stream > pictures.yuv
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "hevc-dec.h"
#include "vvc-dec.h"

struct decoder {
  int (*init)(void);
  void *(*at)(uint32_t address);
  int32_t (*open)(void), (*error)(void), (*input_room)(void), (*input)(void), (*decode)(void), (*pull)(void);
  void (*push)(int32_t count), (*release)(int32_t picture), (*flush)(void), (*close)(void);
  int32_t (*row)(int32_t picture, int32_t plane, int32_t y, int32_t to);
};

#define DECODER(name)                                                                                          \
  {name##_init, name##_at,   name##_open, name##_error,   name##_input_room, name##_input, name##_decode, \
   name##_pull, name##_push, name##_release, name##_flush, name##_close, name##_row}

static const struct decoder hevc = DECODER(thimble_hevc_dec), vvc = DECODER(thimble_vvc_dec);

/*
 * The samples are read where the decoder left them, and a display controller would be given these addresses. Only a
 * profile with packed pictures needs the decoder to unpack each row.
 */
static void show(const struct decoder *decoder, int32_t address) {
  const ThimbleOutputPicture *picture = decoder->at(address);
  int format = ((const ThimbleSequence *)decoder->at(picture->sequence))->chroma_format;
  const uint32_t starts[] = {picture->y, picture->cb, picture->cr};
  for (int plane = 0; plane < (format == 0 ? 1 : 3); plane++) {
    int width = plane > 0 && format < 3 ? picture->width / 2 : picture->width;
    int height = plane > 0 && format == 1 ? picture->height / 2 : picture->height;
    int stride = plane > 0 ? picture->chroma_stride : picture->luma_stride;
    for (int y = 0; y < height; y++) {
      uint32_t row = picture->is_packed ? (uint32_t)decoder->row(address, plane, y, 0) : starts[plane] + y * stride;
      fwrite(decoder->at(row), picture->bytes_per_sample, width, stdout);
    }
  }
}

/* The demultiplexer writes straight into the decoder's window, cut anywhere. */
static void feed(const struct decoder *decoder) {
  size_t room = decoder->input_room();
  size_t count = fread(decoder->at(decoder->input()), 1, room, stdin);
  if (count > 0) decoder->push(count);
  else decoder->flush();
}

static void report_error(const struct decoder *decoder) {
  fprintf(stderr, "%s\n", (const char *)decoder->at(decoder->error()));
}

/* Returns whether the whole stream was sound. The decoder conceals or skips what is not, and goes on. */
static bool play(const struct decoder *decoder) {
  for (bool is_sound = true;;) {
    int32_t status = decoder->decode();
    for (int32_t picture; (picture = decoder->pull()) != 0; decoder->release(picture)) show(decoder, picture);
    if (status == THIMBLE_STATUS_NEED_INPUT) feed(decoder);
    if (status < 0) report_error(decoder), is_sound = false;
    if (status == THIMBLE_STATUS_ENDED || status == THIMBLE_STATUS_MISUSE) return is_sound;
  }
}

int main(int argc, char **argv) {
  const struct decoder *decoder = argc != 2 ? NULL : !strcmp(argv[1], "hevc") ? &hevc : !strcmp(argv[1], "vvc") ? &vvc : NULL;
  if (!decoder) return fputs("usage: set-top-box hevc|vvc\n", stderr), 2;
  if (decoder->init() != 0) return fputs("there is no room for the decoder's memory\n", stderr), 1;
  if (decoder->open() != 0) return report_error(decoder), 1;
  bool is_sound = play(decoder);
  decoder->close();
  return !is_sound || fflush(stdout) != 0 || ferror(stdout);
}
