// Records the computer's camera as HEVC in an MP4 file.
import { Encoder, Mp4Output } from "thimble-codec";

const [button, link, video, status] = ["button", "a", "video", "[role=status]"].map((name) =>
  document.querySelector(name),
);
let isRecording = false;

async function record() {
  const camera = await navigator.mediaDevices.getUserMedia({ video: { width: 640, height: 360 } });
  const [track] = camera.getVideoTracks();
  const { width, height, frameRate } = track.getSettings();
  video.srcObject = camera;
  await video.play();

  const mp4 = new Mp4Output();
  const encoder = new Encoder({ output: (chunk, metadata) => mp4.add(chunk, metadata), error: console.error });
  const keyInterval = Math.round(2 * frameRate);
  encoder.configure({ codec: "hevc", width, height, framerate: frameRate, bitrate: 1e6, preset: "fast", keyInterval });
  try {
    for (let frames = 1; isRecording; frames++) {
      const now = await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
      const frame = new VideoFrame(video, { timestamp: Math.round(now * 1000) });
      encoder.encode(frame);
      frame.close();
      // A slow encoder skips frames of the camera here, and the timestamps keep the file in time.
      await encoder.ready;
      status.textContent = `${frames} frames`;
    }
    await encoder.flush();
  } finally {
    encoder.close();
    track.stop();
  }
  await mp4.finish();
  link.href = URL.createObjectURL(new Blob([mp4.bytes], { type: "video/mp4" }));
  link.hidden = false;
}

button.onclick = () => {
  isRecording = !isRecording;
  button.textContent = isRecording ? "Stop" : "Record";
  if (isRecording) record().catch((error) => (status.textContent = error.message));
};
