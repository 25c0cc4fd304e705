// The bundle for browsers takes ./browser in place of this file.
export { platform } from "./node";
