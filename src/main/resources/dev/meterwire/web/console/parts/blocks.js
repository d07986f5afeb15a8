// The plain blocks that pages are made of.
import { h, setText } from '../dom.js';
import { percent } from '../format.js';
import { t } from '../language.js';

export const panel = (title, ...content) => h('section.panel', title && h('h2', title), content);

export const field = (title, input) => h('label.field', h('span', title), input);

export const select = (options, attributes = {}) =>
  h('select', attributes, options.map(([value, text]) => h('option', { value }, text)));

/** A heading is its text, or {number: text} for a column of numbers. */
export function table(headings, body) {
  const cells = headings.map(title => h(title.number ? 'th.number' : 'th', { scope: 'col' }, title.number ?? title));
  return h('.scroll', { tabindex: 0 }, h('table', h('thead', h('tr', cells)), body));
}

export const pageHead = (title, ...rest) =>
  h('header.page-head', h('a.back', { href: '#/' }, t('Overview')), h('.title', h('h1', title), rest));

/** One figure of a summary. */
export function figure(title) {
  const value = h('strong.live');
  const note = h('span.note');
  const node = h('.figure', h('span.caption', title), value, note);
  return {
    node,
    set(text, remark, troubled) {
      setText(value, text);
      setText(note, remark);
      node.classList.toggle('troubled', Boolean(troubled));
    },
  };
}

export function loadBar() {
  const bar = h('progress', { max: 1, 'aria-label': t('Load') });
  const text = h('span.live');
  return {
    node: h('.load', bar, text),
    set(share) {
      bar.value = share;
      setText(text, percent(share));
    },
  };
}

/** Why a request failed: in the agent's words, if it answered. */
export const troubleText = failure => (failure.status ? failure.message : t('The agent does not answer.'));
