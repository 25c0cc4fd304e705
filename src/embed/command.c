/* Runs a module as its command, on POSIX. MODULE is the start of its functions' names, such as thimble_hevc_dec. */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "thimble-host.h"

#define JOIN(module, name) module##_##name
#define OF(module, name) JOIN(module, name)

int OF(MODULE, init)(void);
void *OF(MODULE, at)(uint32_t address);
uint32_t OF(MODULE, memory_bytes)(void);
void OF(MODULE, command)(const struct thimble_wasi *host);

enum { WASI_SUCCESS = 0, WASI_AGAIN = 6, WASI_INTERRUPTED = 27, WASI_IO = 29, WASI_NO_SPACE = 51, WASI_PIPE = 64 };
enum { EVENT_FD_READ = 1, SUBSCRIPTION_BYTES = 48, EVENT_BYTES = 32 };

static int word_count;
static char **words;

static void say(const char *text) {
  if (write(STDERR_FILENO, text, strlen(text)) < 0) return;
}

void thimble_trap(const char *cause) {
  say("the module stopped at ");
  say(cause);
  say("\n");
  _exit(134);
}

static void on_fault(int signal) {
  (void)signal;
  thimble_trap("an access outside its memory");
}

static void *span(uint32_t address, uint32_t bytes) {
  if ((uint64_t)address + bytes > OF(MODULE, memory_bytes)()) on_fault(0);
  return OF(MODULE, at)(address);
}

static uint32_t *word(uint32_t address) { return span(address, 4); }

static uint32_t args_sizes_get(uint32_t count, uint32_t bytes) {
  *word(count) = word_count;
  *word(bytes) = 0;
  for (int i = 0; i < word_count; i++) *word(bytes) += strlen(words[i]) + 1;
  return WASI_SUCCESS;
}

static uint32_t args_get(uint32_t pointers, uint32_t text) {
  for (int i = 0; i < word_count; text += strlen(words[i++]) + 1) {
    *word(pointers + 4 * i) = text;
    strcpy(span(text, strlen(words[i]) + 1), words[i]);
  }
  return WASI_SUCCESS;
}

static uint32_t transferred(ssize_t count, uint32_t result) {
  if (count >= 0) return *word(result) = count, WASI_SUCCESS;
  if (errno == EAGAIN) return WASI_AGAIN;
  if (errno == EINTR) return WASI_INTERRUPTED;
  return errno == ENOSPC ? WASI_NO_SPACE : errno == EPIPE ? WASI_PIPE : WASI_IO;
}

/* Reads and writes may be short, so it is enough to serve the first vector. */
static uint32_t fd_read(uint32_t fd, uint32_t vectors, uint32_t count, uint32_t result) {
  uint32_t bytes = count ? *word(vectors + 4) : 0;
  return transferred(read(fd, span(*word(vectors), bytes), bytes), result);
}

static uint32_t fd_write(uint32_t fd, uint32_t vectors, uint32_t count, uint32_t result) {
  uint32_t bytes = count ? *word(vectors + 4) : 0;
  return transferred(write(fd, span(*word(vectors), bytes), bytes), result);
}

/* A module seeks only from where it is. */
static uint32_t fd_seek(uint32_t fd, uint64_t offset, uint32_t whence, uint32_t result) {
  (void)whence;
  int64_t position = lseek(fd, (off_t)(int64_t)offset, SEEK_CUR);
  memcpy(span(result, sizeof position), &position, sizeof position);
  return position < 0 ? WASI_IO : WASI_SUCCESS;
}

/* A module waits for one stream at a time. */
static uint32_t poll_oneoff(uint32_t subscriptions, uint32_t events, uint32_t count, uint32_t result) {
  (void)count;
  const uint8_t *subscription = span(subscriptions, SUBSCRIPTION_BYTES);
  struct pollfd stream = {*word(subscriptions + 16), subscription[8] == EVENT_FD_READ ? POLLIN : POLLOUT, 0};
  memset(span(events, EVENT_BYTES), 0, EVENT_BYTES);
  return transferred(poll(&stream, 1, -1), result);
}

static void proc_exit(uint32_t status) { _exit(status); }

int main(int argc, char **argv) {
  static const struct thimble_wasi wasi = {args_sizes_get, args_get, fd_read, fd_write, poll_oneoff, proc_exit,
                                           fd_seek};
  word_count = argc;
  words = argv;
  signal(SIGSEGV, on_fault);
  if (OF(MODULE, init)() != 0) {
    perror("cannot map the module's memory; build with -DTHIMBLE_STATIC_MEMORY");
    return 1;
  }
  OF(MODULE, command)(&wasi);
  return 0;
}
