/*
 * A camera: raw 4:2:0 frames of 8 bits on standard input, HEVC on standard output. It needs a library with hevc-enc.
 *   camera WIDTH HEIGHT KBITS < frames.yuv > out.hevc
 */
#include <stdio.h>
#include <stdlib.h>

#include "hevc-enc.h"

static int fail(void) {
  fprintf(stderr, "%s\n", (const char *)thimble_hevc_enc_at(thimble_hevc_enc_error()));
  return 1;
}

int main(int argc, char **argv) {
  if (argc != 4) return fputs("usage: camera WIDTH HEIGHT KBITS\n", stderr), 2;
  if (thimble_hevc_enc_init() != 0) return fputs("there is no room for the encoder's memory\n", stderr), 1;

  ThimbleSettings *settings = thimble_hevc_enc_at(thimble_hevc_enc_settings());
  settings->width = atoi(argv[1]);
  settings->height = atoi(argv[2]);
  settings->bitrate = atoi(argv[3]);
  settings->preset = THIMBLE_PRESET_FAST;
  if (thimble_hevc_enc_open() != 0) return fail();

  /* The sensor writes each frame straight into the encoder's memory. */
  size_t frame_bytes = (size_t)settings->width * settings->height * 3 / 2, count;
  while ((count = fread(thimble_hevc_enc_at(thimble_hevc_enc_frame()), 1, frame_bytes, stdin)) == frame_bytes) {
    /* A viewer that joins, or has lost a packet, would ask for a key picture here. */
    int32_t bytes = thimble_hevc_enc_encode(0);
    if (bytes < 0) return fail();
    fwrite(thimble_hevc_enc_at(thimble_hevc_enc_output()), 1, bytes, stdout);
  }
  thimble_hevc_enc_close();
  if (count > 0) fputs("the last frame is cut short\n", stderr);
  return count > 0 || fflush(stdout) != 0 || ferror(stdout);
}
