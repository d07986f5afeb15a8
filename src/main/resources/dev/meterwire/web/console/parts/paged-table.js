import { get } from '../api.js';
import { h, list } from '../dom.js';
import { t } from '../language.js';
import { panel, table } from './blocks.js';

const PAGE = 50;

/** Numbered records from the store, a page at a time. The newest page follows new ones. */
export function pagedTable({ title, path, query, headings, row, ifEmpty }) {
  const body = h('tbody');
  const show = list(body, record => record.number, record => ({ node: row(record) }));
  const empty = h('p.empty', { hidden: true }, ifEmpty);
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
    const news = await get(path, { ...query, before, after: page?.newest, limit: PAGE });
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

  return { node: panel(title, table(headings, body), empty, h('.buttons', newest, older)), refresh };
}
