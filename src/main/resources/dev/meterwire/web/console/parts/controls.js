// Controls, built from what the device declares. Choosing or typing writes nothing: only a button does.
import { h, setText } from '../dom.js';
import { exact, valueText } from '../format.js';
import { choice, described, label, t, unit } from '../language.js';
import { field, select } from './blocks.js';
import { confirmed } from './confirm.js';
import { resultLine } from './result.js';

/** A point's present value, and a way to set it if that is allowed. `update` takes a reading or a snapshot. */
export function pointControl(device, point, title = label(point.name)) {
  const now = h('span.now.live');
  const result = resultLine(device);
  const editor = point.writable && (point.safe ? positions : entry)(device, point, result);
  return {
    node: h('.control', { role: 'group', 'aria-label': label(point.name) },
      h('.control-head', h('span.name', { title: point.description }, title), now), editor?.node, result.node),
    update(state) {
      const value = state?.values[point.name];
      setText(now, valueText(value, point, state?.quality?.[point.name]));
      editor?.update?.(value);
    },
  };
}

/** For a point that can stop the process. Its safe position takes one press, and any other asks first. */
function positions(device, point, result) {
  async function move(position) {
    if (position === point.safe || (await confirmed(device.id, `${label(point.name)}: ${choice(position)}`, described(point)))) {
      result.send({ set: { [point.name]: position } });
    }
  }
  const buttons = point.choices.map(position =>
    h(position === point.safe ? 'button.stop' : 'button', { value: position, onclick: () => move(position) }, choice(position)));
  return {
    node: h('.positions', buttons),
    update: value => buttons.forEach(button => { button.ariaPressed = button.value === value; }),
  };
}

function entry(device, point, result) {
  const input = inputFor(point, { required: true, 'aria-label': label(point.name) });
  const submit = event => {
    event.preventDefault();
    result.send({ set: { [point.name]: input.value } });
  };
  return { node: h('form.entry', { onsubmit: submit }, input, h('button', t('Set'))) };
}

export function actionControl(device, name, action) {
  const result = resultLine(device);
  const inputs = Object.entries(action.args).map(([argument, point]) => [argument, inputFor(point, { required: point.required })]);
  async function submit(event) {
    event.preventDefault();
    const args = Object.fromEntries(inputs.map(([argument, input]) => [argument, input.value]).filter(([, value]) => value));
    const what = [label(name), ...Object.entries(args).map(([argument, value]) => `${label(argument)}: ${choice(value)}`)].join(', ');
    if (!action.confirm || (await confirmed(device.id, what, described(action)))) result.send({ action: name, args });
  }
  return h('details.action',
    h('summary', label(name)),
    h('form', { onsubmit: submit },
      described(action) && h('p.note', described(action)),
      h('.fields', inputs.map(([argument, input]) => field(label(argument), input)), h('button', t('Run')))),
    result.node);
}

/** What is typed goes to the agent as it is, which reads a decimal comma and checks the range. */
function inputFor(point, attributes) {
  if (point.type === 'enum') return select([['', '…'], ...point.choices.map(word => [word, choice(word)])], attributes);
  if (point.type === 'boolean') return select([['', '…'], ['true', t('Yes')], ['false', t('No')]], attributes);
  const range = point.min !== undefined && point.max !== undefined ? `${exact(point.min)} … ${exact(point.max)} ` : '';
  // A phone's decimal keypad has no minus.
  const inputmode = point.min >= 0 ? 'decimal' : undefined;
  return h('input', { ...attributes, inputmode, autocomplete: 'off', placeholder: range + unit(point.unit) });
}
