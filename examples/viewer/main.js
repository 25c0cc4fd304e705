// Shows a camera's HEVC or VVC stream from a URL: Annex B, MPEG-TS or MP4, live or recorded.
import { decodeFile } from "thimble-codec";

const canvas = document.querySelector("canvas");
const status = document.querySelector("[role=status]");
const url = new URLSearchParams(location.search).get("url");

async function watch() {
  let frames = 0;
  let losses = 0;
  let origin = -Infinity;
  for await (const frame of decodeFile(url, { borrow: true, onWarning: () => losses++ })) {
    // A frame waits for its time. One that is late, or far ahead, sets the clock anew.
    const wait = origin + frame.timestamp / 1000 - performance.now();
    if (wait > 0 && wait < 1000) await new Promise((resolve) => setTimeout(resolve, wait));
    else origin = performance.now() - frame.timestamp / 1000;

    const picture = frame.toVideoFrame({ sdr: true });
    canvas.width = picture.displayWidth;
    canvas.height = picture.displayHeight;
    canvas.getContext("2d").drawImage(picture, 0, 0);
    picture.close();
    status.textContent = `${++frames} frames, ${losses} losses`;
  }
  status.textContent += ", ended";
}

if (url) {
  document.querySelector("input").value = url;
  watch().catch((error) => (status.textContent = error.message));
}
