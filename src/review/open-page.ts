import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import open from 'open';
import { markup } from '../html/markup.js';

/**
 * Shows an address in the browser. Other users can read the command that starts that, so it gets a private file which
 * leads to the address. The file is removed when the signal is aborted.
 */
export async function openPage(address: string, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const folder = mkdtempSync(join(tmpdir(), 'linetag-review-'));
  signal.addEventListener('abort', () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'open.html');
  const redirect = markup`<!doctype html>
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url=${address}">
<title>linetag review</title>
<a href="${address}">Go on to linetag review</a>
`;
  writeFileSync(file, redirect.source, { mode: 0o600 });
  await open(file);
}
