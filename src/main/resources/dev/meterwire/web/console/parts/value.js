import { agentNow } from '../api.js';
import { h, setText } from '../dom.js';
import { age, exact, number, valueText } from '../format.js';
import { choice, keyword, t, unit } from '../language.js';

/** A running total of more characters needs smaller type. */
const LONG = 10;

/** A live value with its unit and quality. A fault shows a dash and its cause, and never the number before it. */
export function liveValue(symbol) {
  const text = h('span.amount');
  const suffix = h('span.unit', unit(symbol));
  const mark = h('span.quality');
  const old = h('span.note.age');
  const node = h('span.value', h('span.shown', text, ' ', suffix), mark, old);
  return {
    node,
    /** @param readAt only for a value that is not from the newest reading */
    set(value, quality = 'good', readAt = undefined) {
      setText(old, readAt && t('{0} ago', age(Math.max(1000, agentNow() - readAt))));
      const isNumber = typeof value === 'number';
      setText(text, isNumber ? number(value) : typeof value === 'string' ? choice(value) : valueText(value));
      text.title = isNumber ? exact(value) : '';
      text.classList.toggle('long', text.textContent.length > LONG);
      suffix.hidden = !isNumber;
      setText(mark, quality === 'good' ? '' : keyword(quality));
      node.dataset.quality = quality;
    },
  };
}
