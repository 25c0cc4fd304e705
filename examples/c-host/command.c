/* Runs any Thimble module as its streaming command, as a WASI runtime would. */
#include "wasi.h"

int main(int argc, char **argv) {
  static w2c_module module;
  struct w2c_wasi__snapshot__preview1 wasi = {&module, argc, argv};
  wasm_rt_init();
  wasm2c_module_instantiate(&module, &wasi);
  w2c_module_0x5Fstart(&module);
  return 0;
}
