# Links an example with a C library from `thimble build --emit c`. Run it in an empty folder:
#   make -f path/to/Makefile LIBRARY=path/to/library CC=aarch64-linux-gnu-gcc LDFLAGS=-static camera
vpath %.c $(dir $(lastword $(MAKEFILE_LIST)))

%: %.c library
	$(CC) -O2 -Wall -I$(LIBRARY) $(CFLAGS) $(LDFLAGS) $< $(LIBRARY)/libthimble.a -Wl,--gc-sections -lm -pthread -o $@

.PHONY: library
library:
	$(MAKE) -C $(LIBRARY)
