// The archive records that the agent has collected, as a chart and as a file.
import { devicePath, download, get } from '../api.js';
import { plot } from '../charts/plot.js';
import { h, list, setText } from '../dom.js';
import { number } from '../format.js';
import { choice, label, language, t, unit } from '../language.js';
import { field, panel, select, troubleText } from '../parts/blocks.js';

const HOUR_MS = 3_600_000;
const STEPS = { hourly: HOUR_MS, daily: 24 * HOUR_MS, totals: HOUR_MS };

export function archiveTab({ id, meta }) {
  const names = Object.keys(meta.archive_points).filter(name => ['number', 'integer'].includes(meta.archive_points[name].type));
  const kind = select(Object.keys(STEPS).map(word => [word, choice(word)]), { onchange: load });
  const point = select(names.map(name => [name, label(name)]), { onchange: load });
  const from = h('input', { type: 'date', onchange: load });
  const to = h('input', { type: 'date', onchange: load });
  const dialect = select([['comma', t('Decimal point')], ['semicolon', t('Decimal comma')]]);
  const [area, summary, progress, trouble] = [h(''), h('p.note', { role: 'status' }), h('p.note'), h('p.trouble', { role: 'alert' })];
  const range = () => ({ kind: kind.value, from: from.value, to: to.value });
  const leaving = new AbortController();
  const empty = h('p.empty', { hidden: true }, t('The agent holds no records in this range.'));
  const show = list(area, shown => JSON.stringify([shown.name, shown.range]), chart);
  let loading;
  let collected = null;
  point.value = names.find(name => name.includes('volume')) ?? names[0];
  dialect.value = language === 'ru' ? 'semicolon' : 'comma';

  function chart({ name }) {
    const lines = [{ label: label(name), colour: 'series-1' }];
    // Periods are on the instrument's clock. Read as UTC and shown as UTC, they stay so in any browser.
    const view = plot({ title: unit(meta.archive_points[name].unit), lines, height: 320, timeZone: 'Etc/UTC', onZoom });
    let shown = {};
    function onZoom(range) {
      view.set((shown = { ...shown, range }));
    }
    return { ...view, update: ({ series }) => view.set((shown = { ...shown, data: [series] })) };
  }

  function report(failure) {
    setText(trouble, troubleText(failure));
  }

  async function load() {
    loading?.abort();
    const mine = (loading = new AbortController());
    try {
      draw(await get(`${devicePath(id)}/archive`, { ...range(), point: point.value }, mine.signal));
      setText(trouble, '');
    } catch (failure) {
      if (mine.signal.aborted) return;
      draw([]);
      report(failure);
    }
    if (loading === mine) loading = undefined;
  }

  function draw(records) {
    const name = point.value;
    const substituted = records.filter(record => record.quality?.[name] === 'substituted').length;
    show(records.length ? [{ name, range: range(), series: withGaps(records, name, STEPS[kind.value]) }] : []);
    empty.hidden = records.length > 0;
    setText(summary, [
      records.length && t('Records: {0}. Times are by the instrument’s clock.', number(records.length)),
      substituted && t('Substituted, not measured: {0}.', number(substituted)),
    ].filter(Boolean).join(' '));
  }

  async function save() {
    try {
      await download(`${devicePath(id)}/archive.csv`, { ...range(), dialect: dialect.value }, `${id}-${kind.value}.csv`, leaving.signal);
    } catch (failure) {
      report(failure);
    }
  }

  return {
    node: panel('',
      h('.fields', field(t('Archive'), kind), field(t('Value'), point), field(t('First day'), from), field(t('Last day'), to)),
      trouble, area, empty, summary, progress,
      h('.fields.download', field(t('Numbers in the file'), dialect), h('button.primary', { onclick: save }, t('Download CSV')))),
    refresh(state) {
      const now = state.archive_progress?.values;
      setText(progress, now?.collecting ? t('Still collecting from the instrument. Dates left: {0}.', number(now.pending)) : '');
      if (!loading && now?.collected !== collected) {
        collected = now?.collected;
        load();
      }
    },
    close() {
      leaving.abort();
      loading?.abort();
      show([]);
    },
  };
}

/** A missing period breaks the line, which would otherwise pass through values that nobody measured. */
function withGaps(records, name, step) {
  const times = [];
  const values = [];
  for (const record of records) {
    const at = Date.parse(`${record.period}Z`);
    if (at - times.at(-1) > step) {
      times.push(times.at(-1) + step);
      values.push(null);
    }
    times.push(at);
    values.push(record.values[name] ?? null);
  }
  return [times, values];
}
