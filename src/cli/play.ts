import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { dirname, extname, join } from "node:path";
import { checkBudget } from "../host/budget";
import { compileModule, type ModuleName } from "../host/compile";
import { PACKAGE_ROOT } from "../host/compile/package-root";
import { deviceModule } from "../host/device";
import { ioError, messageOf } from "../host/errors";
import { loadProfile, type Profile, shippedProfiles } from "../host/profiles";
import { instrument } from "../host/simulate/instrument";
import type { Arguments, Command } from "./support/command";
import { print } from "./support/terminal";

const HOST = "127.0.0.1";
const DEFAULT_DEVICE = "stb-hd";
const PAGE_FOLDER: string = join(PACKAGE_ROOT, "dist", "page");
const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".wasm": "application/wasm",
};
const SAFETY_HEADERS: OutgoingHttpHeaders = {
  "content-security-policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src data:",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

interface Answer {
  body: Uint8Array | string;
  status?: number;
  headers?: OutgoingHttpHeaders;
}

/** The device's module on one thread, which needs no shared memory, rewritten to count its instructions. */
async function countingModule(profile: Profile, name: ModuleName): Promise<Answer> {
  const { wasm } = await deviceModule({ ...profile, threads: 1 }, name);
  return { body: instrument(wasm, 1, () => 0) };
}

function routes(profiles: Profile[]): [RegExp, (...parts: string[]) => Promise<Answer>][] {
  const file = async (folder: string, name: string): Promise<Answer> => ({ body: await readFile(join(folder, name)) });
  const { resolve } = createRequire(import.meta.url);
  return [
    [/^\/page\/([\w-]+\.(?:html|css|js))$/, (name) => file(PAGE_FOLDER, name)],
    [/^\/libraries\/mp4box\/(\w[\w.-]*\.mjs)$/, (name) => file(dirname(resolve("mp4box")), name)],
    [/^\/devices$/, async () => ({ body: JSON.stringify(profiles) })],
    [
      /^\/devices\/(\d+)\/budget$/,
      async (index) => ({ body: JSON.stringify(await checkBudget(profiles[Number(index)])) }),
    ],
    [
      /^\/devices\/(\d+)\/(\w+-dec|dsc)\.wasm$/,
      (index, name) => countingModule(profiles[Number(index)], name as ModuleName),
    ],
    [
      /^\/modules\/((?:hevc|vvc)-dec)(\.simd)?\.deep\.fullChroma\.overlay\.wasm$/,
      async (name, simd) => ({
        body: await compileModule(name as ModuleName, { simd: !!simd, deep: true, fullChroma: true, overlay: true }),
      }),
    ],
  ];
}

async function answer({ url = "", headers }: IncomingMessage, profiles: Profile[]): Promise<Answer> {
  // Another site's page could otherwise reach this server under a name of its own.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ""))
    return { status: 403, body: "this server is for localhost" };
  const path = url.split("?")[0].replace(/^\/$/, "/page/index.html");
  for (const [pattern, respond] of routes(profiles)) {
    const match = pattern.exec(path);
    if (!match) continue;
    const found = await respond(...match.slice(1));
    return {
      ...found,
      headers: { "content-type": MEDIA_TYPES[extname(path)] ?? "application/json", ...found.headers },
    };
  }
  return { status: 404, body: "there is no such page" };
}

/** The first is the one that the page starts with. */
function decodingProfiles(target: string): Profile[] {
  const first = loadProfile(target);
  const others = shippedProfiles().filter(
    ({ name, modules }) => name !== first.name && modules.some((module) => !module.endsWith("-enc")),
  );
  return [first, ...others];
}

async function run(args: Arguments): Promise<number> {
  const port = args.integer("port", 0, 65535) ?? 0;
  const profiles = decodingProfiles(args.text("target") ?? DEFAULT_DEVICE);
  const server = createServer(async (request, response) => {
    const {
      body,
      status = 200,
      headers,
    } = await answer(request, profiles).catch((error): Answer => ({ status: 404, body: messageOf(error) }));
    response
      .writeHead(status, { "content-type": "text/plain; charset=utf-8", ...SAFETY_HEADERS, ...headers })
      .end(body);
  });
  await once(server.listen(port, HOST), "listening").catch((error) => {
    throw ioError(`listen on port ${port}`, error);
  });
  print(
    `Open http://${HOST}:${(server.address() as AddressInfo).port}/ and drop a file on it. Ctrl-C stops the server.`,
  );
  await once(server, "close");
  return 0;
}

export const command: Command = {
  usage: "[options]",
  takesInput: false,
  options: {
    target: {
      value: "T",
      help: `The device to start with: a shipped name or a profile's path. The default is ${DEFAULT_DEVICE}.`,
    },
    port: { value: "N", help: "The default is any free one." },
  },
  examples: [["--target phone --port 8080", "Start with the phone's limits."]],
  run,
};
