// The site at a glance.
import { devicePath, get, linePath } from '../api.js';
import { h, list, setText } from '../dom.js';
import { age, number, size } from '../format.js';
import { keyword, label, t } from '../language.js';
import { figure, loadBar, panel, table } from '../parts/blocks.js';
import { pill } from '../parts/pill.js';
import { liveValue } from '../parts/value.js';

/** From this many devices on, they come after the lines and brokers, with a field to find one. */
const MANY = 12;
/** No more devices or lines than this are drawn, so that the page stays quick on a site of any size. */
const MOST_SHOWN = 48;

export function overviewPage() {
  const summary = siteSummary();
  const cards = h('.cards');
  const lines = h('tbody');
  const brokers = h('tbody');
  const showCards = list(cards, device => `${device.device}/${device.model}/${device.line}`, deviceCard);
  const showLines = list(lines, line => line.line, lineRow);
  const showBrokers = list(brokers, broker => broker.broker, brokerRow);
  const search = h('input', { type: 'search', hidden: true, placeholder: t('Find'), 'aria-label': t('Find') });
  const [moreDevices, moreLines] = [h('p.note.more'), h('p.note.more')];
  const deviceSection = h('section', h('.section-head', h('h2', t('Devices')), search), cards, moreDevices);
  const lineTable = table([t('Line'), t('Port'), t('Load'), { number: t('Errors') }], lines);

  return {
    node: h('.stack',
      h('h1.unseen', t('Overview')),
      summary.node,
      deviceSection,
      h('.pair',
        panel(t('Lines'), lineTable, moreLines),
        panel(t('Brokers'), table([t('Broker'), t('State'), { number: t('Backlog') }], brokers)))),
    async refresh() {
      const site = await get('site', { find: search.value.trim(), limit: MOST_SHOWN });
      search.hidden = site.counts.devices < MANY;
      deviceSection.classList.toggle('last', !search.hidden);
      lineTable.classList.toggle('tall', !search.hidden);
      summary.update(site);
      // Among many, those that are offline come first.
      showCards(search.hidden ? site.devices : site.devices.sort((a, b) => (b.state === 'offline') - (a.state === 'offline')));
      showLines(site.lines);
      setText(moreDevices, shownOf(site.devices.length, site.counts.devices_found));
      setText(moreLines, shownOf(site.lines.length, site.counts.lines_found));
      showBrokers(site.brokers);
    },
  };
}

function shownOf(shown, found) {
  if (found === 0) return t('Nothing was found.');
  return shown < found ? t('Showing {0} of {1}, those in trouble first. Use Find for the others.', shown, number(found)) : '';
}

function siteSummary() {
  const figures = [t('Devices online'), t('Brokers connected'), t('Backlog'), t('Store')].map(figure);
  const [devices, brokers, backlog, store] = figures;
  const count = (view, well, all, missing) => view.set(
    t('{0} of {1}', number(well), number(all)),
    well < all ? t('Missing: {0}', missing.join(', ') + (missing.length < all - well ? '…' : '')) : t('None is missing'),
    well < all);
  return {
    node: h('.figures', figures.map(view => view.node)),
    update(site) {
      const away = site.brokers.filter(broker => !broker.connected).map(broker => broker.broker);
      count(devices, site.counts.online, site.counts.devices, site.counts.missing);
      count(brokers, site.brokers.length - away.length, site.brokers.length, away);
      const waited = site.ts - Math.min(site.ts, ...site.brokers.map(broker => broker.oldest_ts ?? site.ts));
      const records = Math.max(0, ...site.brokers.map(broker => broker.backlog));
      backlog.set(number(records), waited > 5000 ? t('The oldest has waited {0}', age(waited)) : t('Records to deliver'), waited > 60_000);
      if (site.store) {
        const { bytes, limit, dropped, fault } = site.store;
        store.set(size(bytes), fault ?? t('Limit {0}, records lost: {1}', size(limit), number(dropped)), fault || dropped);
      }
    },
  };
}

function deviceCard(first) {
  const state = pill();
  const rows = h('dl');
  const trouble = h('p.trouble');
  const showRows = list(rows, entry => `${entry.point}/${entry.unit}`, entry => {
    const value = liveValue(entry.unit);
    return { node: h('', h('dt', label(entry.point)), h('dd', value.node)), update: now => value.set(now.value, now.quality, now.ts) };
  });
  const node = h('a.card', { href: `#/${devicePath(first.device)}` },
    h('header', h('', h('h3', first.device), h('span.note', first.model === 'mixer' ? t('Mixer') : `${first.model} · ${first.line}`)), state.node), rows, trouble);
  return {
    node,
    update(device) {
      state.show(device.state);
      node.classList.toggle('stale', device.state !== 'online');
      showRows(device.headline);
      setText(trouble, device.reason ?? (device.faults ? t('Values with a fault: {0}', device.faults) : ''));
    },
  };
}

function lineRow(first) {
  const state = pill();
  const port = h('span.note');
  const fault = h('p.trouble');
  const load = loadBar();
  const errors = h('span.live');
  return {
    node: h('tr',
      h('th', { scope: 'row' }, h('a', { href: `#/${linePath(first.line)}` }, first.line)),
      h('td', h('.verdict', state.node, port), fault), h('td', load.node), h('td.number', errors)),
    update(line) {
      state.show(line.state);
      setText(port, line.port);
      setText(fault, line.fault);
      load.set(line.load);
      setText(errors, number(line.failures));
    },
  };
}

function brokerRow(first) {
  const state = pill();
  const fault = h('p.trouble');
  const backlog = h('span.live');
  return {
    node: h('tr', h('th', { scope: 'row' }, first.broker), h('td', state.node, fault), h('td.number', backlog)),
    update(broker) {
      if (broker.connected && broker.fault) state.set('warn', keyword('connected'));
      else state.show(broker.connected ? 'connected' : 'disconnected');
      setText(fault, broker.fault);
      setText(backlog, number(broker.backlog));
    },
  };
}
