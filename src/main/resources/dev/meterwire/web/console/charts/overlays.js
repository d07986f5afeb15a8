// What a chart shows besides its lines: commands on the time axis, and the time that a demo has made up.
import { t } from '../language.js';
import { colour } from '../theme.js';

const MARK_SIZE = 5;
/** How near the cursor must be to a mark, in CSS pixels. */
const REACH = 7;

export function drawMarks(chart, marks) {
  const { ctx, bbox } = chart;
  const size = MARK_SIZE * devicePixelRatio;
  const bottom = bbox.top + bbox.height;
  const [done, failed] = [colour('text'), colour('bad')];
  ctx.save();
  for (const mark of marks.filter(({ ts }) => ts >= chart.scales.x.min && ts <= chart.scales.x.max)) {
    const x = chart.valToPos(mark.ts, 'x', true);
    ctx.fillStyle = mark.failed ? failed : done;
    ctx.fill(new Path2D(`M${x} ${bottom - size}l${size} ${1.6 * size}h${-2 * size}z`));
  }
  ctx.restore();
}

export function markNear(chart, marks) {
  const distance = mark => Math.abs(chart.valToPos(mark.ts, 'x') - chart.cursor.left);
  return marks.filter(mark => distance(mark) <= REACH).sort((a, b) => distance(a) - distance(b))[0];
}

export function drawSimulated(chart, until, labelled) {
  if (!(until > chart.scales.x.min)) return;
  const { ctx, bbox } = chart;
  const width = Math.min(bbox.width, chart.valToPos(until, 'x', true) - bbox.left);
  const margin = 6 * devicePixelRatio;
  ctx.save();
  ctx.fillStyle = `${colour('warn')}14`;
  ctx.fillRect(bbox.left, bbox.top, width, bbox.height);
  Object.assign(ctx, { fillStyle: colour('warn'), font: `${11 * devicePixelRatio}px system-ui, sans-serif`, textAlign: 'left', textBaseline: 'top' });
  if (labelled && ctx.measureText(t('Simulated')).width + 2 * margin < width) ctx.fillText(t('Simulated'), bbox.left + margin, bbox.top + margin);
  ctx.restore();
}
