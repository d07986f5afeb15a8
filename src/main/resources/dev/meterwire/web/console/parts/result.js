import { send } from '../commands.js';
import { fill, h } from '../dom.js';
import { time, valueText } from '../format.js';
import { keyword, label, language, t } from '../language.js';
import { pill } from './pill.js';

/** Sends a control's commands, and shows what became of the last. */
export function resultLine(device) {
  const node = h('.result', { role: 'status' });
  let latest = 0;
  return {
    node,
    async send(order) {
      const mine = ++latest;
      const wanted = () => mine === latest && node.isConnected;
      const waiting = text => wanted() && fill(node, h('span.note', text));
      const unanswered = () => waiting(t('No result yet. The command may be running, or may not have arrived.'));
      waiting(t('Sending…'));
      const result = await send(device.id, order, { wanted, unanswered });
      if (wanted()) fill(node, describe(result, device.meta.points));
    },
  };
}

function describe(result, points) {
  const readBack = Object.entries(result.values ?? {}).map(([name, value]) =>
    h('li', `${label(name)}: `, h('b', valueText(value, points[name], result.quality?.[name]))));
  const tellsMore = result.status !== 'applied' || (!readBack.length && language === 'en');
  return [
    h('.verdict', pill(result.status).node, result.reason && h('b', keyword(result.reason)), result.ts && h('span.note', time(result.ts))),
    tellsMore && h('p', { lang: 'en' }, result.message),
    readBack.length > 0 && h('ul', { 'aria-label': t('Read back') }, readBack),
  ];
}
