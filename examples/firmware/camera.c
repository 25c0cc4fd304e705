/*
 * A camera: raw 4:2:0 frames of 8 bits on standard input, HEVC on standard output. It needs a library with hevc-enc on
 * one thread, and gives that a row of CTUs at a time, which is all that the smallest profiles have room for.
 *   camera WIDTH HEIGHT KBITS < frames.yuv > out.hevc
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hevc-enc.h"

static int fail(void) {
  fprintf(stderr, "%s\n", (const char *)thimble_hevc_enc_at(thimble_hevc_enc_error()));
  return 1;
}

/* A real sensor would write these lines into the encoder's memory itself, and there would be no whole frame. */
static void read_lines(const ThimbleSource *source, const uint8_t *frame, size_t width, size_t height, size_t top) {
  size_t lines = height - top < (size_t)source->row_height ? height - top : (size_t)source->row_height;
  const uint8_t *cb = frame + width * height, *cr = cb + width * height / 4;
  memcpy(thimble_hevc_enc_at(source->y), frame + width * top, width * lines);
  memcpy(thimble_hevc_enc_at(source->cb), cb + width * top / 4, width * lines / 4);
  memcpy(thimble_hevc_enc_at(source->cr), cr + width * top / 4, width * lines / 4);
}

int main(int argc, char **argv) {
  if (argc != 4) return fputs("usage: camera WIDTH HEIGHT KBITS\n", stderr), 2;
  if (thimble_hevc_enc_init() != 0) return fputs("there is no room for the encoder's memory\n", stderr), 1;

  /* The settings start with the profile's preset. */
  ThimbleSettings *settings = thimble_hevc_enc_at(thimble_hevc_enc_settings());
  settings->width = atoi(argv[1]);
  settings->height = atoi(argv[2]);
  settings->bitrate = atoi(argv[3]);
  if (thimble_hevc_enc_open() != 0) return fail();

  /* Opening has pointed the source's planes at a buffer that holds one row with no gaps. */
  const ThimbleSource *source = thimble_hevc_enc_at(thimble_hevc_enc_row_source());
  size_t frame_bytes = (size_t)settings->width * settings->height * 3 / 2, count;
  uint8_t *frame = malloc(frame_bytes);
  if (!frame) return fputs("there is no room for a frame\n", stderr), 1;
  while ((count = fread(frame, 1, frame_bytes, stdin)) == frame_bytes) {
    for (int row = 0; row < source->rows; row++) {
      read_lines(source, frame, settings->width, settings->height, row * source->row_height);
      /* A viewer that joins, or has lost a packet, would ask for a key picture here. */
      int32_t bytes = thimble_hevc_enc_encode_row(row, 0);
      if (bytes < 0) return fail();
      fwrite(thimble_hevc_enc_at(thimble_hevc_enc_output()), 1, bytes, stdout);
    }
  }
  free(frame);
  thimble_hevc_enc_close();
  if (count > 0) fputs("the last frame is cut short\n", stderr);
  return count > 0 || fflush(stdout) != 0 || ferror(stdout);
}
