// Every alarm as it is now, and the record of their changes.
import { devicePath, get, status } from '../api.js';
import { fill, h, list, setText } from '../dom.js';
import { dateTime } from '../format.js';
import { keyword, label, t } from '../language.js';
import { panel } from '../parts/blocks.js';
import { pagedTable } from '../parts/paged-table.js';
import { pill } from '../parts/pill.js';
import { resultLine } from '../parts/result.js';

/** The device that takes acknowledgements. */
const ALARMS = { id: 'alarms', meta: { points: {} } };

export function alarmsPage() {
  const rows = h('');
  const show = list(rows, alarm => alarm.id, alarmRow);
  const empty = h('p.empty', { hidden: true }, t('No alarms are configured.'));
  const changes = pagedTable({
    title: t('Changes'),
    path: 'alarms/changes',
    headings: [t('When'), t('Alarm'), t('State')],
    row: change => h('tr',
      h('td', dateTime(change.ts)), h('td', change.id, h('.note', { lang: 'en' }, change.cause)), h('td', pill(change.state).node)),
    ifEmpty: t('Nothing so far.'),
  });
  return {
    node: h('.stack', h('header.page-head', h('h1', t('Alarms'))), panel('', rows, empty), changes.node),
    async refresh() {
      const [{ alarms }] = await Promise.all([get('alarms'), changes.refresh()]);
      show(alarms);
      empty.hidden = alarms.length > 0;
    },
  };
}

function alarmRow({ id }) {
  const state = pill();
  const [message, cause, source] = [h('p'), h('p.note', { lang: 'en' }), h('p.note')];
  const result = resultLine(ALARMS);
  const acknowledge = h('button.primary', { onclick: () => result.send({ action: 'acknowledge', args: { alarm: id } }) }, t('Acknowledge'));
  const node = h('.alarm', { role: 'group', 'aria-label': id },
    h('', h('.verdict', h('h2', id), state.node), message, cause, source), acknowledge, result.node);
  let shown;
  return {
    node,
    update(alarm) {
      acknowledge.hidden = !alarm.unacknowledged || status.read_only;
      if (shown === JSON.stringify(alarm)) return;
      shown = JSON.stringify(alarm);
      node.dataset.severity = alarm.state === 'active' ? alarm.severity : '';
      state.show(alarm.state);
      setText(message, alarm.message);
      setText(cause, alarm.cause);
      fill(source,
        `${keyword(alarm.severity)} · `,
        h('a', { href: `#/${devicePath(alarm.device)}` }, alarm.device),
        alarm.point && ` · ${label(alarm.point)}`,
        ` · ${t('since {0}', dateTime(alarm.ts))}`);
    },
  };
}
