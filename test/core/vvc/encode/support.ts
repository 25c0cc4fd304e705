import * as assert from "uvu/assert";
import { compileModule } from "../../../../src/host/compile";
import { decodeAll, md5Of as md5OfDecoded, openDecoder } from "../../../support/decoder-module";
import { md5Of } from "../../../support/files";

export const POLICIES = ["free", "strict", "producer", "off"];
export const EDGES = { top: 1, left: 2, both: 3 };
const [VERIFY, SIF_CHECK] = [0, 6];
const [LEAN, DECLARED, BLOCKS, VIOLATIONS] = [5, 6, 7, 8];

const wasm = await compileModule("vvc-dec", { simd: true, deep: true });

/** Decodes on a device that is lean for `leanEdges`, or verifies against the policy `check`, as `policy + 4 * edges`. */
export async function decodeVvc(stream, { leanEdges = 0, check = -1 } = {}) {
  const limits = { width: 800, lineWidth: 800, height: 320, area: 800 * 320, chromaFormat: 1, nalBytes: 1 << 18 };
  const instance = await openDecoder(wasm, {
    ...limits,
    bitDepth: 10,
    sifPolicy: leanEdges ? 1 : 0,
    sifEdges: leanEdges,
  });
  instance.exports.thimble_set(VERIFY, 1);
  instance.exports.thimble_set(SIF_CHECK, check);
  const { pictures, errors } = decodeAll(instance, stream);
  const [lean, declared, blocks, violations] = [LEAN, DECLARED, BLOCKS, VIOLATIONS].map(instance.exports.thimble_get);
  return { md5: md5OfDecoded(pictures), errors: errors.map(String), isLean: lean === 1, declared, blocks, violations };
}

/** Returns what the decoder reports. */
export async function assertDecoderAgrees({ stream, pictures }, options = {}) {
  const report = await decodeVvc(stream, options);
  assert.equal([report.md5, report.errors], [md5Of(pictures), []]);
  return report;
}

/** Fine noise that moves by half samples, differently in each patch: what the smoother filter is for. */
export function halfSampleScene(random) {
  return (x, y, time, plane) => {
    const patch = (x >> 5) + 3 * Math.floor((y + 20) / 48);
    const [u, v] = [x + time * ((patch % 5) - 1.5), y + time * ((patch % 3) - 0.5)];
    return (
      128 + (40 * Math.sin(u / 4) * Math.cos(v / 5) + 30 * Math.sin((u * v) / 400)) / (plane + 1) + random(25) - 12
    );
  };
}

/** The picture's own limits, which leave no room for CTUs of 64. */
export const smallCtus = (width, height) => ({ padding: "ctu", limits: { width, height, area: width * height } });

/** Every limiting policy with every choice of edges, and between them both CTU sizes, wavefronts and tiles. */
export function sifCases() {
  const layouts = [
    [192, 128, {}],
    [160, 96, smallCtus(160, 96)],
    [192, 128, { threads: 2 }],
    [512, 96, { limits: { lineWidth: 256 } }],
  ];
  return POLICIES.slice(1).flatMap((sif) =>
    Object.values(EDGES).flatMap((sifEdges) =>
      layouts.map(([width, height, layout], index) => {
        const preset = index === sifEdges - 1 ? "balanced" : "fast";
        return [width, height, { ...layout, sif, preset, qp: 24, hash: "md5", limits: { ...layout.limits, sifEdges } }];
      }),
    ),
  );
}
