// Shows the page that the address names, and keeps it fresh or marks it stale.
// A page is {node, refresh(), close?()}; refresh asks the agent and updates the node in place.
import { addressPath } from './address.js';
import { ApiError, readStatus, status } from './api.js';
import { frame } from './frame.js';
import { alarmsPage } from './pages/alarms.js';
import { auditPage } from './pages/audit.js';
import { chartsPage } from './pages/charts.js';
import { devicePage } from './pages/device.js';
import { linePage } from './pages/line.js';
import { missingPage, signInPage } from './pages/notices.js';
import { overviewPage } from './pages/overview.js';

const REFRESH_MS = 750;
const STALE_AFTER_MS = 4000;

const shell = frame();
let page;
let timer;
let heardAt = Date.now();

function pageOfAddress() {
  const [kind, id, tab] = addressPath();
  if (kind === 'devices' && id) return devicePage(id, tab);
  if (kind === 'lines' && id) return linePage(id);
  if (kind === 'charts') return chartsPage();
  if (kind === 'alarms') return alarmsPage();
  return kind === 'audit' ? auditPage() : overviewPage();
}

function show(next) {
  clearTimeout(timer);
  page?.close?.();
  page = next;
  shell.show(page.node);
  if (page.refresh) refresh(page);
}

async function refresh(shown) {
  try {
    // A page needs the status for what it may offer, so the first one is waited for.
    if (!status) await readStatus();
    await Promise.all([readStatus().then(shell.status), shown.refresh()]);
    heardAt = Date.now();
    shell.connection(true, heardAt);
  } catch (failure) {
    if (shown === page) failed(failure);
  }
  if (shown === page) timer = setTimeout(() => refresh(shown), REFRESH_MS);
}

function failed(failure) {
  if (failure.status === 401) {
    shell.connection(null);
    show(signInPage(() => show(pageOfAddress())));
  } else if (failure.status === 404) {
    show(missingPage(failure, () => show(pageOfAddress())));
  } else {
    shell.connection(false, heardAt);
    if (!(failure instanceof ApiError)) reportError(failure);
  }
}

// A request that hangs, or a phone that slept, must not leave old values looking live.
function checkAge() {
  if (page.refresh && Date.now() - heardAt > STALE_AFTER_MS) shell.connection(false, heardAt);
}

setInterval(checkAge, 500);
document.addEventListener('visibilitychange', checkAge);
addEventListener('hashchange', () => show(pageOfAddress()));
show(pageOfAddress());
