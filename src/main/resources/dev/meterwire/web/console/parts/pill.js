import { h, setText } from '../dom.js';
import { keyword } from '../language.js';

const TONES = {
  good: ['online', 'open', 'connected', 'applied', 'acknowledged', 'ok', 'clear'],
  bad: ['offline', 'closed', 'disconnected', 'failed', 'rejected', 'silence', 'garbled', 'port_closed', 'active', 'critical'],
  warn: ['unknown', 'refused', 'warning'],
};

/** A state in a word and a colour; never in a colour alone. */
export function pill(state) {
  const node = h('span.pill');
  const view = {
    node,
    set(tone, text) {
      node.dataset.tone = tone;
      setText(node, text);
    },
    show: word => view.set(Object.keys(TONES).find(tone => TONES[tone].includes(word)) ?? 'plain', keyword(word)),
  };
  if (state) view.show(state);
  return view;
}
