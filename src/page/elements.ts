// Names and messages come from users' files, so they only ever go into the page as text.

export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function textElement(tag: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent });
}

export function showText(id: string, text: string, hasFailed: boolean = false): void {
  // A screen reader reads the status out at each change.
  if (element(id).textContent !== text) element(id).textContent = text;
  element(id).classList.toggle("failed", hasFailed);
}

/** A meter is red only past its limit, however near to it a figure that fits may be. */
export function showMeter(id: string, share: number, text: string): void {
  const isOver = share > 1;
  Object.assign(element<HTMLMeterElement>(id), {
    value: share,
    low: isOver ? 0.5 : 1,
    high: isOver ? 0.5 : 1,
    optimum: 0,
  });
  showText(`${id}-text`, text, isOver);
}
