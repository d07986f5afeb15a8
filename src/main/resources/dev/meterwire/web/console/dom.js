// Builds the page from nodes and never from markup, so that text from an instrument or a file stays text.

/** `h('a.card', {href, onclick}, ...children)`. The attributes may be left out, and so may any child. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const node = document.createElement(tag || 'div');
  if (classes.length) node.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value === true ? '' : value);
  }
  node.append(...present(rest));
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...present(children));
}

/** Leaves unchanged text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(node, text) {
  if (node.textContent !== (text ?? '')) node.textContent = text ?? '';
}

/**
 * Returns a function that makes the container show a list. `create(item)` gives {node, update?(item)} once for each key,
 * so focus and typed text survive an update.
 */
export function list(container, keyOf, create) {
  const shown = new Map();
  return items => {
    const keys = new Set(items.map(keyOf));
    for (const [key, view] of shown) {
      if (keys.has(key)) continue;
      view.close?.();
      view.node.remove();
      shown.delete(key);
    }
    items.forEach((item, index) => {
      if (!shown.has(keyOf(item))) shown.set(keyOf(item), create(item));
      const view = shown.get(keyOf(item));
      if (container.children[index] !== view.node) container.insertBefore(view.node, container.children[index] ?? null);
      view.update?.(item);
    });
  };
}

/** The items by key, in the order in which the keys first come. */
export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups];
}

const present = children => children.flat(Infinity).filter(child => child || child === 0);
