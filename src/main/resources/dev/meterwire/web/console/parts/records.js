import { h } from '../dom.js';
import { askedText, dateTime } from '../format.js';
import { keyword, label, t } from '../language.js';
import { pagedTable } from './paged-table.js';
import { pill } from './pill.js';

/** The audit record, of one device or of all. */
export const records = device => pagedTable({
  path: 'audit',
  query: { device },
  headings: [t('When'), !device && t('Device'), t('From'), t('Asked'), t('Before'), t('Result')].filter(Boolean),
  row: record => row(record, device),
  ifEmpty: t('No commands are on record.'),
});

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
    h('', `${label(name)}: `, h('b', askedText(value))));
