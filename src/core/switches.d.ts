// What the build defines before it compiles the core. Only the type checker reads this file.

/** Kernels use 128-bit vectors. */
declare const SIMD: bool;
/** The memory is shared, and work is spread over wasi-threads. */
declare const THREADS: bool;
/** Samples may be deeper than 8 bits. */
declare const DEEP: bool;
/** HEVC's range extensions, and VVC's 4:4:4 profile. */
declare const FULL_CHROMA: bool;
/** The arena leaves checked gaps between its regions. */
declare const GUARDS: bool;
/** Decoders keep each picture's blocks for a viewer to draw. */
declare const OVERLAY: bool;
/** Decoders take the upper layers too: views, alpha and scalable layers. */
declare const LAYERS: bool;
/** Decoders keep 10-bit pictures at four samples in five bytes. */
declare const PACKED: bool;
/** The HEVC decoder can decode a picture over its one reference. */
declare const ONE_PICTURE: bool;
/** Decoders let a picture's tiles take turns with line buffers that are narrower than it. */
declare const TILE_LINES: bool;
/** Decoders with THREADS have the `edges` schedule in full, with its stages apart and its decisions stored. */
declare const EDGE_STAGES: bool;
/** Kernels take the forms that suit ARM: widening products with SIMD, and 32-bit words without. */
declare const ARM: bool;
/** An encoder leaves out that preset, and with it every slower one. */
declare const WITHOUT_FAST: bool;
declare const WITHOUT_BALANCED: bool;
declare const WITHOUT_BEST: bool;
/** An encoder takes only rows: it has no code for whole frames, and its command may seek in its input. */
declare const ROWS: bool;
/** Decoders can keep SEI and the picture on screen, and copy to a surface: see HAS_DISPLAY. */
declare const DISPLAY: bool;
/** A command waits for a stream that is not ready with WASI's poll_oneoff. */
declare const POLL: bool;

/** The address of a constant C string. The argument must be a literal in double quotes. */
declare function ascii(text: string): usize;

/** The compiler narrows any integer to the stored type, which its own declaration does not say. */
declare function store<T>(address: usize, value: T | number, offset?: usize): void;
