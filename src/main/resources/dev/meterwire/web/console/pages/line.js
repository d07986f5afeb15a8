// One line: its error counts, and its frames as they pass.
import { devicePath, get, linePath } from '../api.js';
import { fill, h, list, setText } from '../dom.js';
import { number, percent, preciseTime } from '../format.js';
import { keyword, t, unit } from '../language.js';
import { figure, pageHead, panel, table } from '../parts/blocks.js';
import { pill } from '../parts/pill.js';

const ANSWERED = ['ok', 'refused'];
const OUTCOMES = [...ANSWERED, 'silence', 'garbled', 'port_closed'];
const FRAMES_SHOWN = 50;

export function linePage(id) {
  const state = pill();
  const port = h('span.note');
  const fault = h('p.notice');
  const [load, exchanges, errors] = [t('Load'), t('Exchanges'), t('Errors')].map(figure);
  const counts = h('tbody');
  const showCounts = list(counts, device => device.device, countRow);
  const frames = frameLog();
  let last = 0;
  return {
    node: h('.stack',
      pageHead(t('Line {0}', id), state.node, port),
      fault,
      h('.figures', load.node, exchanges.node, errors.node),
      panel(t('Exchanges by device'), table([t('Device'), ...OUTCOMES.map(word => ({ number: keyword(word) }))], counts)),
      frames.node),
    async refresh() {
      const line = await get(linePath(id), { after: last });
      state.show(line.state);
      setText(port, line.port);
      setText(fault, line.fault);
      load.set(percent(line.load), t('Over the last 10 s'));
      exchanges.set(number(line.exchanges), t('Since the start'));
      errors.set(number(line.failures), t('Requests without a valid reply'));
      showCounts(line.devices);
      // The numbers start again with the agent.
      const restarted = line.exchanges < last;
      last = restarted ? 0 : line.exchanges;
      frames.add(line, restarted);
    },
  };
}

function countRow(first) {
  const cells = OUTCOMES.map(() => h('td.number.live'));
  return {
    node: h('tr', h('th', { scope: 'row' }, h('a', { href: `#/${devicePath(first.device)}` }, first.device)), cells),
    update: device => OUTCOMES.forEach((outcome, index) => {
      setText(cells[index], number(device[outcome]));
      cells[index].classList.toggle('troubled', !ANSWERED.includes(outcome) && device[outcome] > 0);
    }),
  };
}

function frameLog() {
  const body = h('tbody');
  const showRows = list(body, frame => `${frame.number}/${frame.ts}`, frame => ({ node: frameRow(frame) }));
  const empty = h('p.empty');
  const paused = h('input', { type: 'checkbox' });
  const onlyErrors = h('input', { type: 'checkbox', onchange: show });
  let all = [];
  let failed = [];

  function show() {
    const frames = onlyErrors.checked ? failed : all;
    showRows(frames);
    fill(empty, !frames.length && t('Nothing so far.'));
  }

  const newestFirst = (news, older) => [...[...news].reverse(), ...older].slice(0, FRAMES_SHOWN);
  return {
    node: h('section.panel',
      h('.section-head', h('h2', t('Frames')), h('label.check', onlyErrors, t('Only errors and refusals')), h('label.check', paused, t('Pause'))),
      table([t('Time'), t('Device'), t('Request and reply'), t('Result'), { number: unit('ms') }], body),
      empty),
    add(line, afresh) {
      all = newestFirst(line.frames, afresh ? [] : all);
      failed = newestFirst(line.failed_frames, afresh ? [] : failed);
      if (!paused.checked) show();
    },
  };
}

function frameRow(frame) {
  return h('tr',
    h('td.nowrap', preciseTime(frame.ts)),
    h('td', frame.device),
    h('td.frame',
      h('.note', { lang: 'en' }, frame.meaning),
      h('code.sent', frame.sent),
      frame.heard && h('code.heard', frame.heard)),
    h('td', pill(frame.outcome).node, h('.note', { lang: 'en' }, frame.detail)),
    h('td.number', number(frame.reply_ms)));
}
