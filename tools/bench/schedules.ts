// The schedules beside each other, on all of the machine's cores.
import { availableParallelism } from "node:os";
import { SCHEDULES } from "../../src/host/abi/names";
import { CODECS, type Codec } from "../../src/host/stream/nal";
import { ours } from "./decoders";
import { streamsOf } from "./streams";
import { geometricMean, megabytes, printTable, race, type Section } from "./support";

/** Of each codec, streams with wavefronts and without, and of both depths. */
const STREAMS: Record<Codec, string[]> = {
  hevc: ["street", "ipcam", "bbb", "phone10"],
  vvc: ["bytedance", "dance", "dvb"],
};
const COMPARED = SCHEDULES.filter((schedule) => schedule !== "auto");

export const schedules: Section = async (given) => {
  const settings = { ...given, useCpuTime: false };
  const threads = Math.max(availableParallelism(), 2);
  const table = [["Stream", ...COMPARED, "edges, more MB"]];
  for (const codec of CODECS) {
    const gains: number[][] = [];
    for (const stream of await streamsOf(settings, codec, STREAMS[codec])) {
      const runs = race(
        settings.repeats,
        COMPARED.map((schedule) => () => ours(settings, stream, ["--threads", `${threads}`, "--schedule", schedule])),
      );
      const [serial, wavefront, edges] = (["serial", "wavefront", "edges"] as const).map(
        (schedule) => runs[COMPARED.indexOf(schedule)],
      );
      const row = runs.map(({ seconds }) => serial.seconds / seconds);
      gains.push(row);
      table.push([
        stream.name,
        ...row.map((gain) => gain.toFixed(2)),
        megabytes(edges.memoryBytes - wavefront.memoryBytes),
      ]);
    }
    const means = COMPARED.map((_, column) => geometricMean(gains.map((row) => row[column])).toFixed(2));
    if (gains.length > 1) table.push([`${codec.toUpperCase()}, mean`, ...means]);
  }
  printTable(`Each schedule's speed on ${threads} threads against serial, wall time`, table);
};
