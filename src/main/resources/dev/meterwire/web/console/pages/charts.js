// Points of several devices in one view. They are kept in the address, as `series=argon/flow,oxygen/flow`.
import { addressParameters, setParameters } from '../address.js';
import { devicePath, get } from '../api.js';
import { canBeCharted, historyCharts, isNumeric, seriesName, toggled } from '../charts/history.js';
import { fill, h, list } from '../dom.js';
import { label, t, unit } from '../language.js';
import { field, panel, select } from '../parts/blocks.js';

const MOST_SERIES = 12;

export function chartsPage() {
  const charts = historyCharts({ usualRange: 'day', height: 280, named: true });
  const device = select([], { onchange: offerPoints });
  const point = select([], { onchange: add });
  const chips = h('.chips');
  const showChips = list(chips, one => `${seriesName(one)}/${one.colour}`, chip);
  const declared = new Map();
  let series = [];
  let started = false;
  let closed = false;

  async function pointsOf(id) {
    if (!declared.has(id)) {
      const meta = await get(`${devicePath(id)}/meta`);
      declared.set(id, Object.entries(meta.points).map(([name, rest]) => ({ name, ...rest })).filter(canBeCharted));
    }
    return declared.get(id);
  }

  async function start() {
    const { devices } = await get('site');
    const names = addressParameters().get('series')?.split(',') ?? [];
    let chosen = [];
    for (const [id, name] of [...new Set(names)].slice(0, MOST_SERIES).map(text => text.split('/'))) {
      // An instrument that has been offline since the start may not have declared its points, but still has a history.
      if (name && devices.some(known => known.device === id)) {
        chosen = toggled(chosen, id, (await pointsOf(id)).find(known => known.name === name) ?? { name, type: 'number' });
      }
    }
    const first = !names.length && devices.length > 0 && (await pointsOf(devices[0].device)).find(isNumeric);
    if (closed) return;
    fill(device, devices.map(({ device: id }) => h('option', { value: id }, id)));
    show(first ? toggled([], devices[0].device, first) : chosen);
    device.value = series.at(-1)?.device ?? device.value;
    started = true;
    await offerPoints();
  }

  async function offerPoints() {
    const id = device.value;
    const points = id ? await pointsOf(id).catch(() => []) : [];
    if (id !== device.value) return;
    fill(point, h('option', { value: '' }, '…'),
      points.map(known => h('option', { value: known.name }, [label(known.name), unit(known.unit)].filter(Boolean).join(', '))));
  }

  function add() {
    const chosen = declared.get(device.value)?.find(known => known.name === point.value);
    const isShown = series.some(one => one.device === device.value && one.point.name === point.value);
    point.value = '';
    if (chosen && !isShown) change(toggled(series, device.value, chosen));
  }

  function change(next) {
    setParameters({ series: next.map(seriesName).join() });
    show(next);
  }

  function show(next) {
    series = next;
    point.disabled = series.length >= MOST_SERIES;
    showChips(series);
    charts.show(series);
  }

  function chip(one) {
    const title = `${one.device} · ${label(one.point.name)}`;
    const node = h('button.chip.swatch', { 'aria-label': t('Remove {0}', title), onclick: () => change(toggled(series, one.device, one.point)) }, title);
    node.style.setProperty('--mark', `var(--${one.colour})`);
    return { node };
  }

  return {
    node: h('.stack',
      h('header.page-head', h('h1', t('Charts'))),
      panel('', h('.fields.series', field(t('Device'), device), field(t('Add a value'), point), chips), charts.node)),
    refresh: () => (started ? charts.refresh() : start()),
    close() {
      closed = true;
      charts.close();
    },
  };
}
