/*
 * Both ends of a DSC link, a line at a time. It needs a library with dsc.
 *   display-link send WIDTH HEIGHT BITS_PER_PIXEL < picture.rgb > picture.dsc
 *   display-link receive < picture.dsc > picture.rgb
 * A picture is rows of 8-bit R, G and B, side by side.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dsc.h"

#define at thimble_dsc_at

static int fail(const char *text) { return fprintf(stderr, "%s\n", text), 1; }

/* The module keeps each component of a line in a row of its own. */
static uint8_t *sample(int index) {
  const ThimbleDscLine *line = at(thimble_dsc_line());
  const uint32_t rows[] = {line->first, line->second, line->third};
  return at(rows[index % 3] + index / 3);
}

static int send(int width, int height, int bits_per_pixel) {
  ThimbleDscSettings *settings = at(thimble_dsc_settings());
  *settings = (ThimbleDscSettings){.width = width, .height = height, .chroma_format = 3, .depth = 8, .is_rgb = 1, .rate = 16 * bits_per_pixel};
  if (thimble_dsc_configure() != 0) return fail(at(thimble_dsc_error()));
  for (int32_t status; (status = thimble_dsc_encode()) != THIMBLE_STATUS_ENDED;) {
    if (status < 0) return fail(at(thimble_dsc_error()));
    if (status == THIMBLE_STATUS_OUTPUT) fwrite(at(thimble_dsc_output()), 1, thimble_dsc_output_bytes(), stdout);
    if (status != THIMBLE_STATUS_NEED_INPUT) continue;
    for (int index = 0; index < 3 * width; index++) *sample(index) = getchar();
    if (feof(stdin)) return fail("the picture is cut short");
    thimble_dsc_push_line();
  }
  return 0;
}

static int receive(void) {
  const ThimbleDscDescription *picture = at(thimble_dsc_sequence());
  for (int32_t status; (status = thimble_dsc_decode()) != THIMBLE_STATUS_ENDED;) {
    if (status < 0) return fail(at(thimble_dsc_error()));
    if (status == THIMBLE_STATUS_SEQUENCE && (!picture->is_rgb || picture->depth != 8)) return fail("this panel takes 8-bit RGB");
    if (status == THIMBLE_STATUS_OUTPUT)
      for (int index = 0; index < 3 * picture->width; index++) putchar(*sample(index));
    if (status != THIMBLE_STATUS_NEED_INPUT) continue;
    size_t room = thimble_dsc_input_room();
    size_t count = fread(at(thimble_dsc_input()), 1, room, stdin);
    if (count > 0) thimble_dsc_push(count);
    else thimble_dsc_flush();
  }
  return 0;
}

int main(int argc, char **argv) {
  int sends = argc == 5 && !strcmp(argv[1], "send");
  if (!sends && (argc != 2 || strcmp(argv[1], "receive")))
    return fail("usage: display-link send WIDTH HEIGHT BITS_PER_PIXEL, or display-link receive"), 2;
  if (thimble_dsc_init() != 0) return fail("there is no room for the module's memory");
  if (thimble_dsc_open() != 0) return fail(at(thimble_dsc_error()));
  int status = sends ? send(atoi(argv[2]), atoi(argv[3]), atoi(argv[4])) : receive();
  thimble_dsc_close();
  return status || fflush(stdout) != 0 || ferror(stdout);
}
