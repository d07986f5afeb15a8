// One device: its state, and tabs for what it declares.
// A tab is {node, refresh(state), close?()}, and is built anew when the declarations change.
import { devicePath, get, linePath, status } from '../api.js';
import { fill, h, setText } from '../dom.js';
import { dateTime } from '../format.js';
import { t } from '../language.js';
import { pageHead } from '../parts/blocks.js';
import { pill } from '../parts/pill.js';
import { records } from '../parts/records.js';
import { archiveTab } from '../tabs/archive.js';
import { detailsTab } from '../tabs/details.js';
import { liveTab } from '../tabs/live.js';
import { hasReport, reportTab } from '../tabs/report.js';
import { settingsTab } from '../tabs/settings.js';

const TABS = [
  { name: '', title: t('Values'), build: liveTab },
  { name: 'settings', title: t('Settings'), build: settingsTab, has: device => device.points('setting').length },
  { name: 'archive', title: t('Archive'), build: archiveTab, has: device => device.meta.archive_points },
  { name: 'report', title: t('Report'), build: reportTab, has: hasReport },
  { name: 'details', title: t('Details'), build: detailsTab },
  { name: 'audit', title: t('Audit'), build: device => records(device.id) },
];

export function devicePage(id, tabName = '') {
  const state = pill();
  const where = h('span.note');
  const readAt = h('span.note.end');
  const notice = h('p.notice');
  const tabs = h('nav.tabs', { 'aria-label': t('Sections') });
  const body = h('');
  let tag;
  let tab;
  let closed = false;

  function build(meta) {
    if (status.read_only) forbidCommands(meta);
    const points = role => Object.entries(meta.points).map(([name, point]) => ({ name, ...point })).filter(point => point.role === role);
    const device = { id, meta, points };
    const offered = TABS.filter(({ has }) => !has || has(device));
    const chosen = offered.find(({ name }) => name === tabName) ?? offered[0];
    fill(where, meta.model === 'mixer' ? t('Mixer') : [`${meta.model} · `, h('a', { href: `#/${linePath(meta.line)}` }, t('Line {0}', meta.line))]);
    fill(tabs, offered.map(({ name, title }) =>
      h('a', { href: `#/${devicePath(id)}/${name}`, 'aria-current': name === chosen.name && 'page' }, title)));
    tab?.close?.();
    tab = chosen.build(device);
    fill(body, tab.node);
  }

  return {
    node: h('.stack', pageHead(id, state.node, where, readAt), notice, tabs, body),
    async refresh() {
      const now = await get(devicePath(id));
      const meta = now.meta_tag !== tag && (await get(`${devicePath(id)}/meta`));
      if (closed) return;
      if (meta) build(meta);
      tag = now.meta_tag;
      state.show(now.state);
      body.classList.toggle('stale', now.state !== 'online');
      setText(readAt, now.reading && t('Read at {0}', dateTime(now.reading.ts)));
      setText(notice, now.state === 'offline' ? t('The device is offline, so its values are stale: {0}', now.reason) : '');
      await tab.refresh(now);
    },
    close() {
      closed = true;
      tab?.close?.();
    },
  };
}

/** The read token is offered no control that the agent would refuse. */
function forbidCommands(meta) {
  for (const point of Object.values(meta.points)) point.writable = false;
  for (const action of Object.values(meta.actions)) action.allowed = false;
}
