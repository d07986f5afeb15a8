import { h } from '../dom.js';
import { t } from '../language.js';

/** Resolves to whether the user agrees. Focus starts on Cancel, so a second Enter changes nothing. */
export function confirmed(device, what, explanation) {
  const dialog = h('dialog', { 'aria-labelledby': 'question' },
    h('p.caption', t('Command for {0}', device)),
    h('h2', { id: 'question' }, what),
    h('p', t('This acts on the process at once.')),
    explanation && h('p.note', explanation),
    h('.buttons',
      h('button', { autofocus: true, onclick: () => dialog.close() }, t('Cancel')),
      h('button.primary', { onclick: () => dialog.close('yes') }, t('Confirm'))));
  // It lives in the page, so that leaving the page takes the question away.
  document.querySelector('main').append(dialog);
  dialog.showModal();
  return new Promise(resolve => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}
