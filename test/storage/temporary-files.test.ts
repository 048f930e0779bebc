import { once } from 'node:events';
import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { writeAtomically } from '../../src/storage/atomic-file.js';
import { scratchFolder, startScript } from './support.js';

it("removes a killed process's temporary file, and not a running one's", async () => {
  const folder = scratchFolder();
  const { child } = startScript(`
    async function* stalling() { await new Promise((resolve) => setTimeout(resolve, 60_000)); }
    await storage.writeAtomically(${JSON.stringify(join(folder, 'slow'))}, stalling());`);
  onTestFinished(() => void child.kill('SIGKILL'));
  const draft = await vi.waitUntil(() => readdirSync(folder)[0], { timeout: 60_000 });
  await writeAtomically(join(folder, 'out'), 'text');
  expect(readdirSync(folder)).toEqual([draft, 'out']);
  child.kill('SIGKILL');
  await once(child, 'close');
  await writeAtomically(join(folder, 'out'), 'text');
  expect(readdirSync(folder)).toEqual(['out']);
});

it("removes another machine's only after a day untouched, and no file of the user's", async () => {
  const folder = scratchFolder();
  const [recent, users] = ['.linetag-aaaaaaaaaaaa-999999999-000000000000.tmp', '.linetag-notes.tmp'];
  const hours = {
    [recent]: 23,
    [users]: 99,
    '.linetag-aaaaaaaaaaaa-1-000000000000.tmp': 25,
  };
  for (const [name, age] of Object.entries(hours)) {
    const time = new Date(Date.now() - age * 3600_000);
    writeFileSync(join(folder, name), '');
    utimesSync(join(folder, name), time, time);
  }
  await writeAtomically(join(folder, 'out'), 'text');
  expect(readdirSync(folder)).toEqual([recent, users, 'out']);
});
