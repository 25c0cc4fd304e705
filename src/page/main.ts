import type { Profile } from "../host/profiles/profile";
import { CODEC_NAMES, listDevices, showDevice } from "./device-panel";
import { element, showText } from "./elements";
import { LAYERS } from "./messages";
import { Panel } from "./panel";
import { Player, showState } from "./player";
import { WorkerClient } from "./worker-client";

const profiles: Profile[] = await (await fetch("/devices")).json();
const device = element<HTMLSelectElement>("device");
const fileInput = element<HTMLInputElement>("file");

let file: File | undefined;
let worker: WorkerClient | undefined;
let player: Player | undefined;
/** Until the user picks a device, a file goes to the first that has its codec. */
let isDevicePicked: boolean = false;

function chooseDevice(index: number): void {
  device.selectedIndex = index;
  void showDevice(profiles[index], `/devices/${index}`);
}

function refuse(reason: string): void {
  showText("status", `Cannot play: ${reason}`, true);
  showState("ended");
}

async function start(chosen: File | undefined = file): Promise<void> {
  if (!chosen) return;
  player?.close();
  worker?.close();
  const client = new WorkerClient();
  [file, worker, player] = [chosen, client, undefined];
  let panel = new Panel(chosen.name, profiles[device.selectedIndex]);
  showState("playing");
  showText("status", "Reading the file…");
  const { module, failure } = await client.ask({ kind: "open", file: chosen });
  if (!module) return refuse(failure ?? "");

  const carriers = profiles.filter(({ modules }) => modules.includes(module));
  const lack = `${profiles[device.selectedIndex].name} has no ${CODEC_NAMES[module]} decoder`;
  if (!isDevicePicked && carriers[0] !== profiles[device.selectedIndex]) {
    chooseDevice(profiles.indexOf(carriers[0]));
    panel = new Panel(chosen.name, carriers[0]);
    if (carriers[0] !== profiles[0]) panel.warn(`${lack}, so this plays on ${carriers[0].name}`);
  }
  const profile = profiles[device.selectedIndex];
  if (!carriers.includes(profile))
    return refuse(`${lack}; these have one: ${carriers.map(({ name }) => name).join(", ")}`);

  showText("status", `Loading the decoder of ${profile.name}. One that has to be compiled can take a minute.`);
  const loaded = await client.ask({ kind: "load", profile, deviceUrl: `/devices/${device.selectedIndex}` });
  panel.show(loaded);
  if (loaded.failure !== undefined) return refuse(loaded.failure);
  player = new Player(client, panel);
  player.restart();
}

const KEYS: Record<string, (player: Player, isShifted: boolean) => void> = {
  " ": (player) => player.toggle(),
  ArrowLeft: (player, isShifted) => (isShifted ? player.skipSeconds(-1) : player.step(-1)),
  ArrowRight: (player, isShifted) => (isShifted ? player.skipSeconds(1) : player.step(1)),
  Home: (player) => player.seek(1),
  End: (player) => player.step(Infinity),
};

function onKey(event: KeyboardEvent): void {
  const hasOwnUse = (event.target as Element).matches(
    event.key === " " ? "button, select, input:not(#seek)" : "select",
  );
  if (!player || !Object.hasOwn(KEYS, event.key) || hasOwnUse || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key](player, event.shiftKey);
}

listDevices(profiles);
chooseDevice(0);
device.addEventListener("change", () => {
  isDevicePicked = true;
  chooseDevice(device.selectedIndex);
  void start();
});
fileInput.addEventListener("change", () => {
  const chosen = fileInput.files?.[0];
  // An input that keeps its file does not fire when the same one is chosen again.
  fileInput.value = "";
  // Space is to pause, and not to open the chooser again.
  fileInput.blur();
  if (chosen) void start(chosen);
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  if (event.dataTransfer?.files[0]) void start(event.dataTransfer.files[0]);
});
document.addEventListener("keydown", onKey);
element("play").addEventListener("click", () => (player ? player.toggle() : start()));
element("restart").addEventListener("click", () => (player ? player.restart() : start()));
element("back").addEventListener("click", () => player?.step(-1));
element("step").addEventListener("click", () => player?.step(1));
element("seek").addEventListener("input", () => player?.seek(element<HTMLInputElement>("seek").valueAsNumber));
for (const layer of LAYERS) element(layer).addEventListener("change", () => player?.redraw());
addEventListener("resize", () => player?.redraw());
