// The builds that the library for browsers holds as chunks of JavaScript, which every bundler can follow and split.
// tools/embedded-builds.js fills these tables in. Each is a file of its own there, so an unused one is left out.

/** By build name. Each gives the module, deflated and in base 64. */
export type EmbeddedBuilds = Record<string, () => Promise<{ default: string }>>;

export const DECODER_BUILDS: EmbeddedBuilds = {};
export const ENCODER_BUILDS: EmbeddedBuilds = {};
export const DSC_BUILDS: EmbeddedBuilds = {};
