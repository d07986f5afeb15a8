// Points of any devices over a chosen range: a chart for each unit and for each state, and the button that exports them.
// A series is {device, point, colour}, where the point is its declaration with its name.
import { agentNow, devicePath, download, status } from '../api.js';
import { groupBy, h, list, setText } from '../dom.js';
import { age, askedText, dateTime, valueText } from '../format.js';
import { keyword, label, language, t, unit } from '../language.js';
import { select, troubleText } from '../parts/blocks.js';
import { plot } from './plot.js';
import { rangePicker, stepFor } from './range.js';
import { historySource, timeZone, withGaps } from './source.js';

const COLOURS = ['series-1', 'series-2', 'series-3', 'series-4', 'series-5', 'series-6'];
const [SOONEST_RELOAD_MS, LATEST_RELOAD_MS] = [1000, 30_000];
/** Of the readings that the page has seen itself, which stand in where the agent keeps no history. */
const MOST_SEEN = 3600;

export const isNumeric = point => point.type === 'number' || point.type === 'integer';
export const canBeCharted = point => point.role === 'reading' && point.type !== 'string';
export const seriesName = ({ device, point }) => `${device}/${point.name}`;

/** The series with that point added in a free colour, or taken out if it is among them. */
export function toggled(series, device, point) {
  const others = series.filter(one => seriesName(one) !== seriesName({ device, point }));
  const colour = COLOURS.find(free => series.every(one => one.colour !== free)) ?? COLOURS[series.length % COLOURS.length];
  return others.length < series.length ? others : [...series, { device, point, colour }];
}

/** @param named whether lines are labelled with their devices */
export function historyCharts({ usualRange, height, named }) {
  const range = rangePicker(usualRange, restart);
  const charts = h('.charts');
  const show = list(charts, group => group.map(one => `${seriesName(one)}/${one.colour}`).join(), create);
  const [about, trouble] = [h('p.note'), h('p.trouble', { role: 'alert' })];
  const format = select([['xlsx', 'XLSX'], ['csv', 'CSV']], { 'aria-label': t('Format') });
  const exportButton = h('button', { onclick: save }, t('Export'));
  const leaving = new AbortController();
  let series = [];
  let sources = new Map();
  let seen = [];
  let step;
  let loading;
  let loadedAt = 0;

  function restart() {
    step = stepFor(range.current());
    sources = new Map(byDevice().map(([device, own]) => [device, historySource(device, own.map(one => one.point.name), step)]));
    loading?.abort();
    charts.ariaBusy = true;
    load();
  }

  const byDevice = () => groupBy(series, one => one.device);

  async function load() {
    const mine = (loading = new AbortController());
    const now = range.current();
    try {
      // One at a time: a browser has few connections, and a command to close a gate must find one free.
      for (const source of sources.values()) await source.load(now, mine.signal);
      setText(trouble, '');
      loadedAt = Date.now();
    } catch (failure) {
      if (mine.signal.aborted) return;
      setText(trouble, troubleText(failure));
      loadedAt = 0;
    }
    if (loading !== mine) return;
    loading = undefined;
    charts.ariaBusy = false;
    draw();
  }

  function draw() {
    const from = range.current().from;
    show(groupBy(series, one => (isNumeric(one.point) ? one.point.unit ?? one.point.name : seriesName(one))).map(([, group]) => group));
    exportButton.disabled = series.length === 0;
    setText(about, series.length === 0 ? '' : [
      series.every(one => dataOf(one)[0].length === 0) ? t('Nothing was recorded in this range.') : t('Mean, with the band from least to greatest, for each {0}.', age(step)),
      [...sources.values()].some(source => source.commands().length) && t('▲ marks a command.'),
      [...sources.values()].some(source => source.hasMoreCommands()) && t('Only the newest commands are marked.'),
      status.simulated_until > from && t('Everything before {0} is simulated.', dateTime(status.simulated_until)),
    ].filter(Boolean).join(' '));
  }

  function dataOf({ device, point }) {
    const source = sources.get(device);
    if (!isNumeric(point)) return statesOf(source.changes(point.name), point, range.current());
    const stored = source.summaries(point.name);
    return stored[0].length > 0 ? stored : withGaps(seenOf(point.name, range.current()), step);
  }

  function seenOf(name, { from, to }) {
    return seen.filter(({ ts, values, quality }) => ts >= from && ts <= to && typeof values[name] === 'number' && !quality?.[name])
      .map(({ ts, values }) => ({ ts, mean: values[name], min: values[name], max: values[name] }));
  }

  function create(group) {
    const [{ point }] = group;
    const band = isNumeric(point);
    const lines = group.map(one => ({ label: (named ? `${one.device} · ` : '') + label(one.point.name), colour: one.colour, band }));
    const states = band ? undefined : choicesOf(point).map(value => valueText(value, point));
    const view = plot({ title: unit(point.unit), lines, states, height: states ? 44 + 22 * states.length : height, onZoom: range.zoom, group: 'history' });
    const marks = () => [...new Set(group.map(one => one.device))].flatMap(device => sources.get(device).commands()).map(markOf);
    return { ...view, update: () => view.set({ data: group.map(dataOf), range: range.current(), marks: marks(), simulatedUntil: status.simulated_until }) };
  }

  async function save() {
    const { from, to } = range.current();
    const [[device, own], ...others] = byDevice();
    const query = {
      points: own.map(one => one.point.name).join(),
      with: others.flatMap(([, theirs]) => theirs.map(seriesName)).join(),
      from, to, step: step < 1000 ? 'raw' : `${step}ms`, tz: timeZone,
      dialect: format.value === 'csv' && language === 'ru' ? 'semicolon' : undefined,
    };
    try {
      await download(`${devicePath(device)}/history.${format.value}`, query, `${others.length ? status.agent : device}-history.${format.value}`, leaving.signal);
    } catch (failure) {
      setText(trouble, troubleText(failure));
    }
  }

  return {
    node: h('', range.node, trouble, charts, h('.chart-foot', about, h('.entry', format, exportButton))),
    show(chosen) {
      series = chosen;
      restart();
    },
    /** @param reading the newest of the one device that is charted, if the page has it */
    refresh(reading) {
      if (reading && reading.ts !== seen.at(-1)?.ts) seen = [...seen.filter(({ ts }) => ts < reading.ts), reading].slice(-MOST_SEEN);
      const due = Date.now() - loadedAt >= Math.min(LATEST_RELOAD_MS, Math.max(SOONEST_RELOAD_MS, step / 4));
      if (!loading && due && (range.current().live || !loadedAt)) load();
    },
    close() {
      leaving.abort();
      loading?.abort();
      loading = undefined;
      show([]);
    },
  };
}

const choicesOf = point => point.choices ?? [false, true];

/** Each state lasts until the next change, and the last until the range's end. */
function statesOf(changes, point, { to }) {
  const index = value => (choicesOf(point).includes(value) ? choicesOf(point).indexOf(value) : null);
  const steps = changes.flatMap((change, at) => {
    const end = Math.min(changes[at + 1]?.ts - 1 || Infinity, to, agentNow());
    return [change.ts, ...(end > change.ts ? [end] : [])].map(ts => [ts, index(change.value)]);
  });
  return [steps.map(([ts]) => ts), steps.map(([, value]) => value)];
}

function markOf(record) {
  const values = Object.entries(record.set ?? record.args ?? {}).map(([name, value]) => `${label(name)}: ${askedText(value)}`);
  const what = [record.action && label(record.action), ...values].filter(Boolean).join(', ');
  return {
    ts: record.ts,
    failed: !['applied', 'acknowledged', 'superseded'].includes(record.status),
    text: `▲ ${dateTime(record.ts)} · ${record.device} · ${what} · ${keyword(record.origin)} · ${keyword(record.status)}`,
  };
}
