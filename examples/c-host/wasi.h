#pragma once

#include "module.h"

/* What the module's WASI imports work on. */
struct w2c_wasi__snapshot__preview1 {
  w2c_module *module;
  int argc;
  char **argv;
};
