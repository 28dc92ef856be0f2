/** Redraws part of a page in place, so that focus, selection and a click under way survive. */

/**
 * Makes an element's children like some fresh ones. An element is kept only for
 * one with the same data-key, so a button never comes to stand for something else.
 * @param {Element} parent
 * @param {Node[]} fresh
 */
export function patchChildren(parent, fresh) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  parent.childNodes.forEach((node) => spare.set(identity(node), [...(spare.get(identity(node)) ?? []), node]));
  const wanted = fresh.map((node) => patch(spare.get(identity(node))?.shift(), node));
  [...spare.values()].flat().forEach((node) => node.remove());
  wanted.forEach((node, i) => {
    if (parent.childNodes[i] !== node) {
      parent.insertBefore(node, parent.childNodes[i] ?? null);
    }
  });
}

/** @param {Node} node */
function identity(node) {
  return node instanceof HTMLElement ? `${node.nodeName} ${node.dataset.key}` : node.nodeName;
}

/**
 * @param {Node | undefined} old
 * @param {Node} fresh
 */
function patch(old, fresh) {
  if (!old || old.isEqualNode(fresh)) {
    return old ?? fresh;
  }
  if (old instanceof Element && fresh instanceof Element) {
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      const value = fresh.getAttribute(name);
      if (value === null) {
        old.removeAttribute(name);
      } else if (value !== old.getAttribute(name)) {
        old.setAttribute(name, value);
      }
    }
    patchChildren(old, [...fresh.childNodes]);
  } else {
    old.nodeValue = fresh.nodeValue;
  }
  return old;
}
