// What must be seen on every page: active alarms, and the agent's own troubles.
import { h, setText } from '../dom.js';
import { dateTime, number } from '../format.js';
import { t } from '../language.js';

export function statusBanners() {
  const alarms = h('a.alarm-banner', { href: '#/alarms' });
  const [clock, store, log] = [h('p.warning'), h('p.warning'), h('p.warning')];
  return {
    node: h('', { role: 'status' }, alarms, clock, store, log),
    update(status) {
      // The agent lists the most severe first.
      const [first, ...others] = status.active_alarms;
      alarms.dataset.severity = first?.severity ?? '';
      setText(alarms, first && [
        t('Alarm {0}: {1}', first.id, first.message || first.cause),
        others.length && t('and {0} more', others.length),
      ].filter(Boolean).join(' · '));
      setText(clock, status.clock_set ? '' : t('The gateway’s clock is not set: it shows {0}. Times are wrong until it is.', dateTime(status.ts)));
      setText(store, status.store_fault && t('The store has a fault, so records may be lost: {0}', status.store_fault));
      setText(log, status.log_lines_dropped ? t('Log lines that were dropped because nothing read them: {0}', number(status.log_lines_dropped)) : '');
    },
  };
}
