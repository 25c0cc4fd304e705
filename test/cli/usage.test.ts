import { test } from "uvu";
import * as assert from "uvu/assert";
import { COMMANDS } from "../../src/cli/commands";
import { encodeOptions } from "../../src/cli/encode-options";
import { parseCommandLine } from "../../src/cli/support/command";
import { commandHelp } from "../../src/cli/support/help";
import { thimble } from "../support/files";

const parse = async (line) => {
  const [name, ...words] = line.split(" ");
  return parseCommandLine((await COMMANDS[name].load()).command, words);
};
const complaintOf = (line) => parse(line).catch((error) => error.message);

test("takes rates in kbit/s, or with a prefix", async () => {
  const rateOf = async (text) => encodeOptions(await parse(`encode in --bitrate ${text}`), "hevc").bitrate;
  assert.equal(await Promise.all(["500", "500k", "2M", "1.001m"].map(rateOf)), [5e5, 5e5, 2e6, 1_001_000]);
  for (const text of ["2G", "k", "0", "2000000"]) assert.match(await rateOf(text).catch(String), "500k or 2M");
});

test("says what a mistyped flag, or one of FFmpeg's, may mean", async () => {
  const advice = {
    "encode in --bitrat 5": "unknown option --bitrat; did you mean --bitrate?",
    "encode in --perset=fast": "unknown option --perset; did you mean --preset?",
    "encode in --crf 20": "unknown option --crf; did you mean --qp?",
    "encode in -b:v 2M": "unknown option -b:v; did you mean --bitrate?",
    "decode in -threads 2": "unknown option -threads; did you mean --threads?",
    "decode -i in": "unknown option -i; give the input with no flag",
    "decode in out.png": 'unexpected argument "out.png"; an output goes after -o',
    "decode in --crf 20": "unknown option --crf",
    "decode in --constructor": "unknown option --constructor",
  };
  for (const [line, message] of Object.entries(advice)) assert.is(await complaintOf(line), message);
  assert.match(thimble(["decod", "in"]).err, "did you mean decode?");
});

test("each command's help has all its options, and examples that it accepts", async () => {
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    const { command } = await load();
    const help = commandHelp(name, command);
    for (const flag of Object.keys(command.options)) assert.match(help, `--${flag} `);
    assert.match(help, `Examples:\n  thimble ${name} `);
    for (const [words] of command.examples) await parse(`${name} ${words}`);
  }
  assert.match(thimble(["encode", "--help"]).out, /\n\nRate and quality:\n {2}--qp N/);
});

test.run();
