let folder: string = "../modules/";

/** Browsers only: says where the package's `dist/modules` folder is served. The default is beside the bundle's folder. */
export function setModulesUrl(url: string | URL): void {
  folder = new URL(String(url).replace(/\/?$/, "/"), globalThis.location?.href ?? import.meta.url).href;
}

export function modulesUrl(): URL {
  return new URL(folder, import.meta.url);
}
