/** A size for people: "11 MB", "31.5 KB" or "840 bytes". */
export function roundSize(bytes: number): string {
  if (!Number.isFinite(bytes)) return "over 4 GB";
  if (bytes < 1024) return `${bytes} byte${bytes === 1 ? "" : "s"}`;
  return bytes < 2 ** 20 ? `${Number((bytes / 1024).toFixed(1))} KB` : `${Number((bytes / 2 ** 20).toFixed(2))} MB`;
}

export function grouped(count: number): string {
  return Number.isFinite(count) ? `${Math.round(count)}`.replace(/\B(?=(\d{3})+$)/g, ",") : "over 4,294,967,296";
}
