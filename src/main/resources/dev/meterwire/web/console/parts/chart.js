import uPlot from '../lib/uplot.js';
import { h } from '../dom.js';
import { exact, moment, number } from '../format.js';
import { t } from '../language.js';
import { colour } from '../theme.js';

const FONT = '12px system-ui, sans-serif';
const DAY_SECONDS = 86_400;

/**
 * Lines over time that share a unit. A null leaves a gap. Dragging zooms in, and a double click zooms out.
 *
 * @param lines each {label, colour}
 * @param timeZone of the time axis; by default the browser's
 */
export function chart({ title, lines, height, timeZone }) {
  const area = h('.plot', { role: 'img', 'aria-label': `${t('Chart')}: ${lines.map(line => line.label).join(', ')}` });
  const node = h('.chart', h('span.caption', title), area);
  const axis = {
    font: FONT,
    stroke: () => colour('muted'),
    grid: { width: 1, stroke: () => colour('rule') },
    ticks: { show: false },
  };
  let zoomed = false;
  const plot = new uPlot({
    width: 300,
    height,
    tzDate: timeZone && (seconds => uPlot.tzDate(new Date(seconds * 1000), timeZone)),
    padding: [8, 24, 0, 0],
    cursor: { y: false },
    hooks: { setSelect: [() => { zoomed = true; }] },
    axes: [
      {
        ...axis,
        space: 90,
        size: 30,
        values: (_, ticks, index, space, step) => ticks.map(at => tick(at, step, timeZone)),
      },
      {
        ...axis,
        size: (_, labels) => 20 + 7 * Math.max(3, ...(labels ?? []).map(text => text.length)),
        values: (_, ticks) => ticks.map(at => exact(Number(at.toPrecision(12)))),
      },
    ],
    series: [
      { label: t('Time'), value: (_, at) => (at === null ? '' : moment(at * 1000, { timeZone })) },
      ...lines.map(line => ({
        label: line.label,
        width: 1.75,
        stroke: () => colour(line.colour),
        points: { show: (self, index) => self.data[index].length < 2 },
        value: (_, value) => (value === null ? '' : number(value)),
      })),
    ],
  }, [[], ...lines.map(() => [])], area);

  const sizer = new ResizeObserver(() => requestAnimationFrame(() => plot.setSize({ width: area.clientWidth, height })));
  const repaint = () => plot.redraw(false, true);
  sizer.observe(area);
  area.addEventListener('dblclick', () => { zoomed = false; });
  addEventListener('themechange', repaint);
  return {
    node,
    /** @param times in epoch milliseconds, rising */
    set(times, columns) {
      plot.setData([times.map(ts => ts / 1000), ...columns], !zoomed);
      if (zoomed) plot.redraw();
    },
    close() {
      sizer.disconnect();
      removeEventListener('themechange', repaint);
      plot.destroy();
    },
  };
}

function tick(seconds, step, timeZone) {
  const day = { day: 'numeric', month: 'short' };
  const minute = { hour: '2-digit', minute: '2-digit' };
  const fields = step >= DAY_SECONDS ? day : step >= 3600 ? { ...day, ...minute } : step >= 60 ? minute : { timeStyle: 'medium' };
  return moment(seconds * 1000, { ...fields, timeZone });
}
