#   make CC=aarch64-linux-gnu-gcc                            libthimble.a, with all the modules
#   make CC=aarch64-linux-gnu-gcc LDFLAGS=-static hevc-dec   a program that acts as that module's command
# CFLAGS come after the flags that are chosen here, and so win over them.
MODULES := @MODULES@
USES_SIMD := @SIMD@
USES_THREADS := @THREADS@

MACHINE := $(shell $(CC) -dumpmachine 2> /dev/null)
ifeq ($(MACHINE)$(filter clean,$(MAKECMDGOALS)),)
$(error cannot run the C compiler "$(CC)". Install GCC or Clang, and name it in CC. Debian and Ubuntu have the packages \
  gcc, gcc-aarch64-linux-gnu, gcc-arm-linux-gnueabihf and gcc-arm-none-eabi)
endif

FLAGS := -O2 @FLAGS@
# Debian's compiler for 32-bit ARM leaves NEON off.
FLAGS += $(if $(and $(USES_SIMD),$(filter arm%hf,$(MACHINE))),-mfpu=neon)
FLAGS += $(if $(USES_THREADS),-pthread)
COMPILE := $(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS)

# Each compiler and set of flags has objects of its own, and what is made of them is always made afresh.
OBJECTS := objects/$(MACHINE)-$(firstword $(shell echo '$(subst ',,$(COMPILE))' | cksum))
.PHONY: libthimble.a $(filter-out pixels,$(MODULES)) clean

libthimble.a: $(MODULES:%=$(OBJECTS)/%.o)
	rm -f $@
	$(if $(filter default,$(origin AR)),$(shell $(CC) -print-prog-name=ar),$(AR)) rcs $@ $^

# pixels has no command.
$(filter-out pixels,$(MODULES)): %: $(OBJECTS)/%.o command.c
	$(COMPILE) -DMODULE=thimble_$(subst -,_,$@) $(LDFLAGS) $^ -lm $(LDLIBS) -o $@

$(OBJECTS)/%.o: %.c $(wildcard *.h runtime/*.h)
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

clean:
	rm -rf objects libthimble.a $(MODULES)
