// The report of a month or a day, as a file.
import { agentNow, devicePath, download, get, status } from '../api.js';
import { h, setText } from '../dom.js';
import { moment } from '../format.js';
import { language, t } from '../language.js';
import { field, panel, select, troubleText } from '../parts/blocks.js';

const MONTHS_OFFERED = 25;

export const hasReport = ({ meta }) => 'read_archive' in meta.actions || Object.values(meta.points).some(point => point.counter);

export function reportTab({ id, meta }) {
  const kind = select([['month', t('For a month')], ['day', t('For a day')]], { onchange: showPeriod });
  // Not every browser has an input for a month.
  const month = select(recentMonths());
  const day = h('input', { type: 'date', value: isoDay(new Date(agentNow() - 86_400_000)) });
  const [monthField, dayField] = [field(t('Month'), month), field(t('Date'), day)];
  const format = select([['xlsx', 'XLSX'], ['html', t('HTML, to print')], ['csv', 'CSV']]);
  const lang = select([['en', 'English'], ['ru', 'Русский']]);
  const make = h('button.primary', t('Make the report'));
  const bar = h('progress', { max: 1, 'aria-label': t('Progress') });
  const step = h('span.note', { lang: 'en' });
  const progress = h('.load.progress', { hidden: true }, bar, step, h('button', { type: 'button', onclick: () => making?.abort() }, t('Cancel')));
  const [done, trouble] = [h('p.note', { role: 'status' }), h('p.trouble', { role: 'alert' })];
  let making;

  function showPeriod() {
    monthField.hidden = kind.value !== 'month';
    dayField.hidden = !monthField.hidden;
    day.required = monthField.hidden;
  }

  async function submit(event) {
    event.preventDefault();
    const period = kind.value === 'month' ? month.value : day.value;
    const name = `${id}-${period}.${format.value}`;
    showMaking(new AbortController());
    try {
      const headers = await download(`${devicePath(id)}/report`, { [kind.value]: period, format: format.value, lang: lang.value }, name, making.signal);
      const complete = headers.get('Meterwire-Complete') === 'true';
      setText(done, complete ? t('{0} is ready.', name) : t('{0} is ready, but it is incomplete. It shows what is missing.', name));
    } catch (failure) {
      if (!making.signal.aborted) setText(trouble, troubleText(failure));
    }
    showMaking(undefined);
  }

  function showMaking(controller) {
    making = controller;
    make.disabled = Boolean(making);
    progress.hidden = !making;
    bar.value = 0;
    if (making) [step, done, trouble].forEach(node => setText(node, ''));
  }

  month.selectedIndex = 1;
  lang.value = language;
  showPeriod();
  const source = 'read_archive' in meta.actions && !status.read_only
    ? t('Records that the agent lacks are read from the instrument, which can take minutes.')
    : t('It is made from what the agent has stored.');
  return {
    node: panel('', h('form.stack.report', { onsubmit: submit },
      h('.fields', field(t('Report'), kind), monthField, dayField, field(t('Format'), format), field(t('Language'), lang), make),
      h('p.note', source), progress, done, trouble)),
    async refresh() {
      const now = making && (await get(`${devicePath(id)}/report/progress`));
      if (!now?.running) return;
      bar.value = now.share;
      setText(step, now.text);
    },
    close: () => making?.abort(),
  };
}

const isoDay = date => new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

function recentMonths() {
  const now = new Date(agentNow());
  return Array.from({ length: MONTHS_OFFERED }, (_, back) => new Date(now.getFullYear(), now.getMonth() - back, 15))
    .map(date => [isoDay(date).slice(0, 7), moment(date, { month: 'long', year: 'numeric' })]);
}
