// Who is listening. BullMQ's own list knows neither versions nor threads, and needs the right to list all clients.
import { sum } from '../core/arrays.js';
import { type Reporter, warn } from '../core/context.js';
import { LinetagError } from '../core/errors.js';
import { buildVersion } from '../core/package-files.js';
import { counted, quoteSome } from '../core/wording.js';
import { BEAT_MS, LEASE_MS, type Link } from './link.js';

export interface Listener {
  readonly id: string;
  readonly version: string;
  readonly threads: number;
}

/** Workers that start along with the submitter, or come back after a restart of Redis, need about this long. */
const QUIET_MS = 2000;

/** The roster is a set sorted by when each entry lapses, on Redis's clock, since machines' clocks differ. */
const DROP_LAPSED = `
local now = redis.call('TIME')[1] * 1000
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)`;

const SIGN_IN = `${DROP_LAPSED}
redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
redis.call('PEXPIRE', KEYS[1], math.max(ARGV[2], redis.call('PTTL', KEYS[1])))`;

const LIST = `${DROP_LAPSED}
return redis.call('ZRANGE', KEYS[1], 0, -1)`;

function rosterKey({ prefix }: Link): string {
  return `${prefix}:workers`;
}

/** Puts a worker on the roster for a few seconds. */
export async function signIn(link: Link, listener: Listener): Promise<void> {
  await link.client.eval(SIGN_IN, 1, rosterKey(link), JSON.stringify(listener), LEASE_MS);
}

export async function signOut(link: Link, listener: Listener): Promise<void> {
  await link.client.zrem(rosterKey(link), JSON.stringify(listener));
}

/** A submitter's view of the workers. */
export class Roster {
  /** Of all the workers that can take its jobs. */
  threads: number = 0;
  private unheardMs: number = 0;
  private readonly otherVersions: Set<string> = new Set();

  constructor(
    private readonly link: Link,
    private readonly patienceSeconds: number,
    private readonly context: Reporter,
  ) {}

  /** Call on each beat. Warns, and at last throws, while jobs wait and nobody can take them. */
  async refresh(hasJobs: boolean): Promise<void> {
    const { link, context } = this;
    const entries = (await link.client.eval(LIST, 1, rosterKey(link))) as string[];
    const listeners = entries.map((entry) => JSON.parse(entry) as Listener);
    const own = buildVersion();
    const others = [...new Set(listeners.map(({ version }) => version))].filter((version) => version !== own);
    const mismatch = `workers at ${link.name} run linetag ${quoteSome(others)} and take no jobs from this version, ${own}`;
    const install = 'Install the same version on every machine.';
    if (others.some((version) => !this.otherVersions.has(version)))
      warn(context, 'QUEUE_TROUBLE', mismatch, { remedy: install });
    for (const version of others) this.otherVersions.add(version);

    this.threads = sum(listeners.filter(({ version }) => version === own).map(({ threads }) => threads));
    this.unheardMs = hasJobs && this.threads === 0 ? this.unheardMs + BEAT_MS : 0;
    const patience = counted(this.patienceSeconds, 'second');
    const absence = `no worker is listening at ${link.name}`;
    const start = 'Start one with "linetag worker --queue" and the same URL';
    if (this.unheardMs >= 1000 * this.patienceSeconds) {
      throw others.length > 0
        ? new LinetagError(`all ${mismatch}`, { code: 'QUEUE_ERROR', remedy: install })
        : new LinetagError(`${absence} after ${patience}`, {
            code: 'QUEUE_ERROR',
            remedy: `${start}, or raise --queue-timeout.`,
          });
    }
    if (this.unheardMs === QUIET_MS && others.length === 0)
      warn(context, 'QUEUE_TROUBLE', absence, { remedy: `${start}. Waiting for up to ${patience}.` });
  }
}
