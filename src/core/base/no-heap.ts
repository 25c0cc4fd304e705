// The runtime that the core is compiled with. It is empty, so that any use of a heap fails the build.
export {};
