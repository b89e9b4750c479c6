/* Strings become text nodes, so nothing from a capture can become markup. */

export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, title: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", "", label);
  made.title = title;
  made.addEventListener("click", onClick);
  return made;
}

export function section(id: string, title: string, ...children: Node[]): HTMLElement {
  return Object.assign(element("section", "", element("h2", "", title), ...children), { id });
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}".`);
  return found;
}

export function closest(event: Event, selector: string): HTMLElement | null {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/** Moves the focus, and with it the one place in a grid that Tab stops at. */
export function moveFocus(from: HTMLElement, to: HTMLElement | null | undefined): void {
  if (!to) return;
  from.tabIndex = -1;
  to.tabIndex = 0;
  to.focus();
}
