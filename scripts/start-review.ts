import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';

export interface RunningReview {
  readonly address: string;
  /** What it has written to standard error so far. */
  stderr(): string;
  /** These ask its server as the page does, and reject if it refuses. */
  get<Answer>(path: string): Promise<Answer>;
  send<Answer>(method: string, path: string, body?: unknown): Promise<Answer>;
  /** Resolves to the exit code, which is null after SIGKILL. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Runs `linetag review` from dist, and resolves once it has printed its address. */
export async function startReview(
  args: readonly string[],
  options: SpawnOptions = {},
): Promise<RunningReview> {
  const child = spawn(process.execPath, [resolve('dist/cli.js'), 'review', ...args, '--no-open'], {
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  let stderr = '';
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  const ended = once(child, 'close').then(([code]) => code as number | null);
  const first = await Promise.race([once(createInterface(child.stdout!), 'line'), ended]);
  if (!Array.isArray(first)) throw new Error(`linetag review ended with code ${first}:\n${stderr}`);
  const address = first[0] as string;
  const send = async <Answer>(method: string, path: string, body?: unknown): Promise<Answer> => {
    const response = await fetch(address + path, { method, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Answer;
  };
  return {
    address,
    stderr: () => stderr,
    get: (path) => send('GET', path),
    send,
    stop: (signal) => (child.kill(signal), ended),
  };
}
