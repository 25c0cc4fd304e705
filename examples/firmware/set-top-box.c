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
};

#define DECODER(name)                                                                                          \
  {name##_init, name##_at,   name##_open, name##_error,   name##_input_room, name##_input, name##_decode, \
   name##_pull, name##_push, name##_release, name##_flush, name##_close}

static const struct decoder hevc = DECODER(thimble_hevc_dec), vvc = DECODER(thimble_vvc_dec);

static void show_plane(const uint8_t *row, int stride, int row_bytes, int rows) {
  for (; rows > 0; rows--, row += stride) fwrite(row, 1, row_bytes, stdout);
}

/* The samples are read where the decoder left them. A display controller would be given these addresses. */
static void show(const struct decoder *decoder, const ThimbleOutputPicture *picture) {
  const ThimbleSequence *sequence = decoder->at(picture->sequence);
  int row_bytes = picture->width * picture->bytes_per_sample;
  show_plane(decoder->at(picture->y), picture->luma_stride, row_bytes, picture->height);
  if (sequence->chroma_format == 0) return;
  int chroma_bytes = sequence->chroma_format == 3 ? row_bytes : row_bytes / 2;
  int chroma_rows = sequence->chroma_format == 1 ? picture->height / 2 : picture->height;
  show_plane(decoder->at(picture->cb), picture->chroma_stride, chroma_bytes, chroma_rows);
  show_plane(decoder->at(picture->cr), picture->chroma_stride, chroma_bytes, chroma_rows);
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
    for (int32_t picture; (picture = decoder->pull()) != 0; decoder->release(picture)) show(decoder, decoder->at(picture));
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
