// The encoders that the benchmark times, each on one thread and with no delay.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Codec } from "../../src/host/stream/nal";
import { run, type Settings, thimbleJson, WORK_FOLDER } from "./support";

/** Where each writes its stream. */
export const STREAM: string = join(WORK_FOLDER, "encoded.bin");

export interface Job {
  /** A Y4M file. */
  source: string;
  depth: number;
  qp: number;
}

export interface Cost {
  seconds: number;
  /** 0 where it is not measured. */
  memoryBytes: number;
}

export interface Contender {
  name: string;
  /** What FFmpeg calls its streams. */
  format: string;
  encode(job: Job, settings: Settings): Cost;
}

const ANCHOR = "--preset ultrafast --tune zerolatency --psy-rd 0 --psy-rdoq 0 --aq-mode 0 --keyint -1";
const ONE_THREAD = "--pools none --frame-threads 1 --no-wpp --no-info --no-progress";

function x265Arguments({ source, depth, qp }: Job): string[] {
  return [...`${ANCHOR} ${ONE_THREAD} --qp ${qp} --output-depth ${depth}`.split(" "), "--input", source, "-o", STREAM];
}

/** The peak resident size, as Linux reports it while the program runs; 0 elsewhere. */
export async function x265Memory(job: Job): Promise<number> {
  const child = spawn("x265", x265Arguments(job), { stdio: "ignore" });
  let bytes = 0;
  const watch = setInterval(() => {
    try {
      bytes =
        1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1] ?? bytes / 1024);
    } catch {
      // It has ended, or there is no /proc.
    }
  }, 5);
  await once(child, "exit").finally(() => clearInterval(watch));
  return bytes;
}

export const X265: Contender = {
  name: "x265 ultrafast",
  format: "hevc",
  encode(job: Job, { useCpuTime }: Settings): Cost {
    const started = performance.now();
    const { stdout } = run("bash", ["-c", 'x265 "$@" && times', "bash", ...x265Arguments(job)]);
    const wall = (performance.now() - started) / 1000;
    const cpu = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
      (sum, [, minutes, seconds]) => sum + 60 * +minutes + +seconds,
      0,
    );
    return { seconds: useCpuTime ? cpu : wall, memoryBytes: 0 };
  },
};

/** FFmpeg's own clock leaves out its start. */
function inFfmpeg(name: string, flags: (qp: number) => string): Contender {
  return {
    name,
    format: "h264",
    encode({ source, qp }: Job, { useCpuTime }: Settings): Cost {
      const output = `${flags(qp)} -threads 1 -g 100000 -fps_mode passthrough -f h264`.split(" ");
      const { stderr } = run("ffmpeg", ["-y", "-benchmark", "-filter_threads", "1", "-i", source, ...output, STREAM]);
      const [user, system, wall] = (/utime=([\d.]+)s stime=([\d.]+)s rtime=([\d.]+)s/.exec(stderr) ?? []).slice(1);
      return { seconds: useCpuTime ? +user + +system : +wall, memoryBytes: 0 };
    },
  };
}

/** What a camera maker would pick instead. They take 8 bits only. */
export const H264_PEERS: Contender[] = [
  inFfmpeg("x264 ultrafast", (qp) => `-c:v libx264 -preset ultrafast -tune zerolatency,psnr -qp ${qp}`),
  inFfmpeg("openh264", (qp) => `-c:v libopenh264 -b:v 200M -qmin ${qp} -qmax ${qp}`),
];

export function thimble(codec: Codec, preset: string): Contender {
  return {
    name: `${codec}-enc ${preset}`,
    format: codec,
    encode({ source, qp }: Job, { useCpuTime }: Settings): Cost {
      const flags = `--codec ${codec} --preset ${preset} --qp ${qp} --threads 1`.split(" ");
      const result = thimbleJson<Cost & { cpuSeconds: number }>(["encode", source, "-o", STREAM, ...flags]);
      return { seconds: useCpuTime ? result.cpuSeconds : result.seconds, memoryBytes: result.memoryBytes };
    },
  };
}
