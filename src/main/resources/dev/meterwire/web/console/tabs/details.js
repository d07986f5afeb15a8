import { fill, h } from '../dom.js';
import { dateTime, valueText } from '../format.js';
import { label, t } from '../language.js';
import { panel } from '../parts/blocks.js';

/** What the instrument has told about itself. */
export function detailsTab({ meta }) {
  const diagnostics = h('');
  const identity = Object.entries({ model: meta.model, ...meta.identity }).map(([name, value]) =>
    fact(name, typeof value === 'number' ? String(value) : valueText(value)));
  const node = h('.stack', panel(t('Identity'), h('dl.facts', identity)), diagnostics);
  let shownAt;
  return {
    node,
    refresh({ diagnostics: now }) {
      if (!now || now.ts === shownAt) return;
      shownAt = now.ts;
      const facts = Object.entries(now.values).map(([name, value]) =>
        fact(name, h('span.live', valueText(value, meta.points[name], now.quality?.[name]))));
      fill(diagnostics, panel(t('Diagnostics'), h('dl.facts', facts), h('p.note', t('Read at {0}', dateTime(now.ts)))));
    },
  };
}

const fact = (name, value) => h('', h('dt', label(name)), h('dd', value));
