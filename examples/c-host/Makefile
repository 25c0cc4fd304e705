# Turns a module without threads into native programs. Run it in an empty folder:
#   make -f path/to/Makefile MODULE=hevc-dec.wasm CC=aarch64-linux-gnu-gcc player
HERE := $(dir $(lastword $(MAKEFILE_LIST)))
WABT ?= $(dir $(shell command -v wasm2c))..
# Where wabt keeps wasm2c's runtime: conda-forge and wabt's own installer have it here.
RUNTIME ?= $(WABT)/share/wabt/wasm2c
# SIMD modules need the SIMDe headers, which Debian's libsimde-dev puts here.
SIMDE ?= /usr/include

CFLAGS ?= -O2
CPPFLAGS += -I. -I$(dir $(MODULE)) -I$(RUNTIME) -I$(WABT)/include -idirafter $(SIMDE)
LDLIBS += -lm
vpath %.c $(HERE) $(RUNTIME)

SHARED := module.o wasi.o wasm-rt-impl.o wasm-rt-mem-impl.o

player: player.o $(SHARED)
command: command.o $(SHARED)
player.o command.o wasi.o: module.c

module.c: $(MODULE)
	wasm2c "$<" --module-name module -o $@
