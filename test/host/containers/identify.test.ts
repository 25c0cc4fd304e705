import { test } from "uvu";
import * as assert from "uvu/assert";
import { identify } from "../../../src/host/containers/identify";
import { findTransportStream } from "../../../src/host/containers/mpeg/transport-packets";
import { ByteReader } from "../../../src/host/io/byte-reader";
import { failureOf, fileBytes } from "../../support/files";

const filled = (size, pattern) => Buffer.alloc(size, pattern, "latin1");
const NEAR_MISSES = ["G", "GW", "F", "FL", "DHAV", "FLV\x01", "\x1a\x45\xdf\xa3", "\0\0\x01\xe0"];

test("a file that is full of near misses is refused, and a container behind them is found", async () => {
  for (const pattern of NEAR_MISSES) {
    const junk = filled(1_200_000, pattern).fill(9, 0, 16);
    assert.match((await failureOf(identify(await ByteReader.open(junk)))).message, "in no known container");
    assert.is(await identify(await ByteReader.open(Buffer.concat([junk, fileBytes("plain.mp4")]))), "isobmff");
  }
});

test("the search for packets reads no byte more than twice on average, whatever their pattern", () => {
  for (const pattern of ["G", "GW"]) {
    const bytes = filled(1 << 18, pattern);
    let reads = 0;
    const watched = new Proxy(bytes, {
      get(_, key) {
        if (key !== "length") reads++;
        return key === "subarray" ? bytes.subarray.bind(bytes) : bytes[key];
      },
    });
    assert.is(findTransportStream(watched, 0), -1);
    assert.ok(reads <= 2 * bytes.length, `${pattern}: ${reads} reads`);
  }
});

test.run();
