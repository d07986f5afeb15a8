import { get } from '../api.js';
import { h, list } from '../dom.js';
import { dateTime, valueText } from '../format.js';
import { choice, keyword, label, t } from '../language.js';
import { panel, table } from './blocks.js';
import { pill } from './pill.js';

const PAGE = 50;

/** The audit record, of one device or of all, a page at a time. The newest page follows new commands. */
export function records(device) {
  const body = h('tbody');
  const show = list(body, record => record.number, record => ({ node: row(record, device) }));
  const empty = h('p.empty', { hidden: true }, t('No commands are on record.'));
  const newest = h('button', { hidden: true, onclick: () => turnTo(undefined) }, t('Newest'));
  const older = h('button', { hidden: true, onclick: () => turnTo(page.more_before) }, t('Older'));
  let before;
  let page;

  function turnTo(number) {
    before = number;
    page = undefined;
    older.hidden = true;
  }

  async function refresh() {
    const asked = before;
    const news = await get('audit', { device, before, after: page?.newest, limit: PAGE });
    if (asked !== before) return;
    const all = [...news.records, ...(page?.records ?? [])];
    const kept = all.slice(0, PAGE);
    const more = all.length > PAGE ? kept.at(-1).number : (news.more_before ?? page?.more_before);
    page = { newest: news.newest, records: kept, more_before: more };
    show(kept);
    empty.hidden = kept.length > 0;
    older.hidden = more === undefined;
    newest.hidden = before === undefined;
  }

  const headings = [t('When'), !device && t('Device'), t('From'), t('Asked'), t('Before'), t('Result')].filter(Boolean);
  return { node: panel('', table(headings, body), empty, h('.buttons', newest, older)), refresh };
}

function row(record, ofOneDevice) {
  return h('tr',
    h('td.nowrap', dateTime(record.ts)),
    !ofOneDevice && h('td', record.device),
    h('td', keyword(record.origin), h('.note', record.from)),
    h('td', record.action && h('b', label(record.action)), values(record.set ?? record.args)),
    h('td', values(record.before)),
    h('td',
      h('.verdict', pill(record.status).node, record.reason && keyword(record.reason)),
      h('.note', { lang: 'en' }, record.message)));
}

const values = (named = {}) =>
  Object.entries(named).map(([name, value]) =>
    h('', `${label(name)}: `, h('b', typeof value === 'string' && /^[a-z_]+$/.test(value) ? choice(value) : valueText(value))));
