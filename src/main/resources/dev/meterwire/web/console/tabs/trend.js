import { devicePath, get } from '../api.js';
import { groupBy, h, list } from '../dom.js';
import { label, t, unit } from '../language.js';
import { chart } from '../parts/chart.js';

/** An hour, while the page stays open. */
const MOST_SAMPLES = 3600;
const COLOURS = ['series-1', 'series-2', 'series-3', 'series-4', 'series-5', 'series-6'];

/** The chosen points over the last minutes, in one chart for each unit. */
export function trend(device) {
  const chosen = new Map();
  const charts = h('');
  const show = list(charts, points => points.map(point => point.name).join(), create);
  let times = [];
  let columns = {};

  function create(points) {
    const lines = points.map(point => ({ label: label(point.name), colour: chosen.get(point) }));
    const view = chart({ title: unit(points[0].unit), lines, height: 220 });
    return { ...view, update: () => view.set(times, points.map(point => columns[point.name] ?? times.map(() => null))) };
  }

  const draw = () => show(groupBy(chosen.keys(), point => point.unit ?? point.name).map(([, points]) => points));

  return {
    node: h('', charts, h('p.note', t('Press a value to add it to the trend, or to take it out.'))),
    colourOf: point => chosen.get(point),
    toggle(point) {
      const free = COLOURS.find(colour => ![...chosen.values()].includes(colour));
      if (!chosen.delete(point)) chosen.set(point, free ?? COLOURS[chosen.size % COLOURS.length]);
      draw();
    },
    async refresh() {
      const news = await get(`${devicePath(device)}/trend`, { after: times.at(-1) });
      if (!news.ts.length || !charts.isConnected) return;
      // The agent's clock was set back.
      if (news.ts[0] <= times.at(-1)) [times, columns] = [[], {}];
      for (const [name, values] of Object.entries(news.values)) {
        columns[name] = [...(columns[name] ?? times.map(() => null)), ...values].slice(-MOST_SAMPLES);
      }
      times = [...times, ...news.ts].slice(-MOST_SAMPLES);
      draw();
    },
    close: () => show([]),
  };
}
