import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileModule } from "../../src/host/compile";
import { runAsCommand } from "../support/command";

const test = suite("streams that are not ready");
const PICTURE = Buffer.concat([Buffer.from("P6\n64 32\n255\n"), Buffer.alloc(64 * 32 * 3, "thimble")]);
const build = (features) => compileModule("dsc", { optimize: false, ...features });

test("with poll, a command asks the runtime to wait for the stream that put it off", async () => {
  const [ready, waits] = [new Set(), new Set()];
  let refusals = 0;
  const poll_oneoff = (instance, subscription) => {
    const [, , kind, , file] = instance.words(subscription, 5);
    waits.add(`${kind} on ${file}`);
    ready.add(file);
  };
  const isReady = (file) => ready.delete(file) || (assert.ok(++refusals < 1000) ?? false);
  const output = await runAsCommand(await build({ poll: true }), [], PICTURE, { isReady, calls: { poll_oneoff } });
  assert.equal(output, await runAsCommand(await build({ guards: true }), [], PICTURE));
  assert.equal([...waits], ["1 on 0", "2 on 1"]);
});

test("with threads, it sleeps between its tries", async () => {
  let [tries, first] = [0, undefined];
  const isReady = () => {
    first ??= performance.now();
    return performance.now() - first > 50 || !++tries;
  };
  await runAsCommand(await build({ threads: true }), [], PICTURE, { isReady });
  assert.ok(tries > 0 && tries <= 60, `${tries} tries in 50 ms`);
});

test.run();
