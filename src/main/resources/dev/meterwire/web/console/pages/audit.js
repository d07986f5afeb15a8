import { h } from '../dom.js';
import { t } from '../language.js';
import { records } from '../parts/records.js';

export function auditPage() {
  const all = records();
  const head = h('header.page-head',
    h('h1', t('Audit')), h('p.note', t('Every command, from any source, with the value before it and its result.')));
  return { node: h('.stack', head, all.node), refresh: all.refresh };
}
