// One chart: lines over time that share a unit. It only draws; the data comes from its owner.
import uPlot from '../lib/uplot.js';
import { h, setText } from '../dom.js';
import { exact, moment, number } from '../format.js';
import { t } from '../language.js';
import { colour } from '../theme.js';
import { drawMarks, drawSimulated, markNear } from './overlays.js';

const FONT = '12px system-ui, sans-serif';
const DAY_MS = 86_400_000;
const NARROWEST_AXIS = 68;
/** A narrower drag is a click. */
const NARROWEST_DRAG = 6;

/**
 * A line's data is [times, values], or [times, means, minima, maxima] for a band. A null leaves a gap.
 *
 * @param lines each {label, colour, band?}
 * @param states for a chart of a state: the words for the values 0, 1 and so on
 * @param timeZone of the time axis; by default the browser's
 * @param onZoom takes the dragged range, or nothing for a double click
 * @param group charts with the same key share their cursor
 */
export function plot({ title, lines, height, states, timeZone, onZoom, group }) {
  const area = h('.plot', { role: 'img', 'aria-label': `${t('Chart')}: ${lines.map(line => line.label).join(', ')}`, ondblclick: () => onZoom() });
  const pointedAt = h('span.note.end');
  const readouts = lines.map(() => h('b'));
  const command = h('p.note.command');
  const legend = lines.map((line, index) => {
    const entry = h('span.swatch', `${line.label} `, readouts[index]);
    entry.style.setProperty('--mark', `var(--${line.colour})`);
    return entry;
  });
  const node = h('.chart', h('.legend', title && h('span.caption', title), legend, pointedAt), area, command);
  const series = lines.flatMap(line => seriesOf(line, states));
  let shown = { data: [], marks: [] };

  function showCursor(self) {
    const at = self.cursor.left >= 0 ? self.posToVal(self.cursor.left, 'x') : undefined;
    setText(pointedAt, at && moment(at, { timeZone }));
    setText(command, at && markNear(self, shown.marks)?.text);
    readouts.forEach((readout, index) => setText(readout, at && readoutAt(shown.data[index], at, states)));
  }

  function zoom(self) {
    const { left, width } = self.select;
    self.setSelect({ left: 0, width: 0 }, false);
    // The drag is repeated in the group's other charts, which have no event of their own.
    if (width >= NARROWEST_DRAG && area.matches(':hover')) onZoom({ from: self.posToVal(left, 'x'), to: self.posToVal(left + width, 'x') });
  }

  const chart = new uPlot({
    width: 300,
    height,
    ms: 1,
    tzDate: timeZone && (ts => uPlot.tzDate(new Date(ts), timeZone)),
    padding: [10, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false }, sync: group && { key: group }, bind: { dblclick: () => null } },
    scales: {
      x: { range: (_, least, most) => (shown.range ? [shown.range.from, shown.range.to] : [least, most]) },
      y: states ? { range: () => [-0.4, states.length - 0.6] } : {},
    },
    axes: axesOf(states, timeZone),
    series: [{}, ...series],
    bands: series.flatMap(({ tint }, index) => (tint ? [{ series: [index + 1, index], fill: tint }] : [])),
    hooks: {
      setCursor: [showCursor],
      setSelect: [zoom],
      drawAxes: [self => drawSimulated(self, shown.simulatedUntil, !states)],
      draw: [self => drawMarks(self, shown.marks)],
    },
  }, [[], ...series.map(() => [])], area);

  const sizer = new ResizeObserver(() => requestAnimationFrame(() => chart.setSize({ width: area.clientWidth, height })));
  const repaint = () => chart.redraw(false, true);
  sizer.observe(area);
  addEventListener('themechange', repaint);
  return {
    node,
    /** @param marks each {ts, text, failed} */
    set({ data, range, marks = [], simulatedUntil }) {
      shown = { data, range, marks, simulatedUntil };
      // The range's ends give an empty chart its time axis.
      const ends = range ? [[range.from, range.to]] : [[]];
      chart.setData(uPlot.join([ends, ...data]));
    },
    close() {
      sizer.disconnect();
      removeEventListener('themechange', repaint);
      chart.destroy();
    },
  };
}

function seriesOf(line, states) {
  const stroke = () => colour(line.colour);
  const main = {
    width: states ? 2 : 1.5,
    stroke,
    ...(states
      ? { paths: uPlot.paths.stepped({ align: 1 }), points: { show: false } }
      : { points: { show: false, size: 4, fill: stroke, filter: lonePoints } }),
  };
  const edge = { width: 0.75, stroke: () => `${stroke()}77`, points: { show: false } };
  return line.band ? [main, edge, { ...edge, tint: () => `${stroke()}33` }] : [main];
}

/** A value between two gaps makes no line, and would not be seen without a dot. */
function lonePoints(self, index) {
  const given = self.data[index].map((value, at) => ({ value, at })).filter(({ value }) => value !== undefined);
  const isGap = at => (given[at]?.value ?? null) === null;
  return given.filter((_, at) => !isGap(at) && isGap(at - 1) && isGap(at + 1)).map(({ at }) => at);
}

function axesOf(states, timeZone) {
  const axis = { font: FONT, stroke: () => colour('muted'), grid: { width: 1, stroke: () => colour('rule') }, ticks: { show: false } };
  const values = states
    ? { splits: () => states.map((_, index) => index), values: () => states }
    : { values: (_, ticks) => ticks.map(at => exact(Number(at.toPrecision(12)))) };
  return [
    { ...axis, space: 70, size: 28, values: (_, ticks, index, space, step) => ticks.map(at => tick(at, step, timeZone)) },
    { ...axis, ...values, size: (_, labels) => Math.max(NARROWEST_AXIS, ...(labels ?? []).map(text => 14 + 6.5 * text.length)) },
  ];
}

/** Midnight is labelled with its date, and any other tick with its time. */
function tick(ts, step, timeZone) {
  const write = fields => moment(ts, { ...fields, timeZone });
  const seconds = { hour: '2-digit', minute: '2-digit', second: '2-digit' };
  if (step >= 28 * DAY_MS) return write({ month: 'short', year: 'numeric' });
  if (step < 1000) return write({ minute: '2-digit', second: '2-digit', fractionalSecondDigits: 1 });
  if (step >= DAY_MS || write(seconds) === '00:00:00') return write({ day: 'numeric', month: 'short' });
  return write(step < 60_000 ? seconds : { timeStyle: 'short' });
}

function readoutAt([times, values, minima, maxima] = [[]], at, states) {
  const index = times.findLastIndex(ts => ts <= at);
  if (index < 0 || values[index] === null) return '—';
  if (states) return states[values[index]];
  const spread = minima && minima[index] !== maxima[index] ? ` (${number(minima[index])} … ${number(maxima[index])})` : '';
  return number(values[index]) + spread;
}
