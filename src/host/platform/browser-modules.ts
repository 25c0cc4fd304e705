// Where a browser gets a module's bytes.
import { ThimbleError } from "../errors";
import type { EmbeddedBuilds } from "./embedded";

const offered: EmbeddedBuilds = {};
let folder: string | undefined;

/** The code that runs a kind of module says so here. That use is what keeps its builds in an application's bundle. */
export function offerBuilds(builds: EmbeddedBuilds): void {
  Object.assign(offered, builds);
}

/** Browsers only: fetches `.wasm` files from this copy of the package's `dist/modules`, in place of the bundled ones. */
export function setModulesUrl(url: string | URL): void {
  folder = String(url).replace(/\/?$/, "/");
}

async function readEmbedded(names: string[]): Promise<Uint8Array> {
  const name = names.find((candidate) => Object.hasOwn(offered, candidate));
  if (!name) {
    const remedy = "make it with thimble build and pass it as wasm";
    throw new ThimbleError("unsupported", `the library for browsers has no ${names[0]} build; ${remedy}`);
  }
  const { default: text } = await offered[name]().catch((cause) => {
    throw new ThimbleError("io", `cannot load the chunk that holds ${name}`, { cause });
  });
  const deflated = new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))]);
  return new Uint8Array(
    await new Response(deflated.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer(),
  );
}

async function readServed(names: string[]): Promise<Uint8Array> {
  for (const name of names) {
    const response = await fetch(`${folder}${name}.wasm`);
    // A development server may answer any path with its index page.
    if (response.ok && !response.headers.get("content-type")?.startsWith("text/html"))
      return new Uint8Array(await response.arrayBuffer());
  }
  throw new ThimbleError("io", `cannot load ${names[0]}.wasm from ${folder}, which setModulesUrl named`);
}

/** The first of these builds that there is. */
export function readFirstBuild(names: string[]): Promise<Uint8Array> {
  return folder === undefined ? readEmbedded(names) : readServed(names);
}
