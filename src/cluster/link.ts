import { setTimeout } from 'node:timers/promises';
import { QueueKeys } from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';
import { note, type Reporter, warn } from '../core/context.js';
import { LinetagError, messageOf } from '../core/errors.js';
import { buildVersion } from '../core/package-files.js';
import { counted } from '../core/wording.js';
import { connectRedis } from '../storage/redis-connection.js';
import { redisError } from '../storage/redis-errors.js';
import { describeAddress, parseRedisUrl, type RedisAddress } from '../storage/redis-url.js';

export const BEAT_MS = 1000;
/** How long a process that has stopped beating still counts as there. */
export const LEASE_MS = 5 * BEAT_MS;
const RECONNECT_MS = 200;
const USUAL_TTL_SECONDS = 24 * 3600;
/** What a Redis that is restarting or busy answers. */
const PASSING = /^(LOADING|BUSY|MASTERDOWN|UNBLOCKED)\b/;
/** What it answers to writes during a failover. */
const FAILING_OVER = /\b(READONLY|NOREPLICAS)\b/;
const IN_CLUSTER = /\b(CROSSSLOT|MOVED|CLUSTERDOWN)\b/;
/** To ioredis: connect again, as the name may lead to a new primary by now, and repeat the command. */
const RECONNECT_AND_RESEND = 2;

const EXPIRE_ALL = `for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, ARGV[1]) end`;

/** A connection to a queue's Redis that outlasts restarts and failovers, and knows when to give up. */
export class Link {
  /** The URL, fit to be shown. */
  readonly name: string;
  /** Starts every key of this queue. */
  readonly prefix: string;
  /** Each build has a BullMQ queue of its own, so no worker takes a job that it might answer differently. */
  readonly queueName: string = buildVersion();
  /** How long keys outlive the last process that renewed them. */
  readonly ttlMs: number;
  /** Rejects when Redis is gone for good or refuses the work. */
  readonly lost: Promise<never>;
  private lose!: (error: LinetagError) => void;
  private timer?: NodeJS.Timeout;
  private readonly connections: Redis[];
  private hasWorked: boolean = false;
  /** Why Redis has refused writes since the last good beat, if it has. */
  private refusal?: LinetagError;

  private constructor(
    readonly client: Redis,
    private readonly address: RedisAddress,
    private readonly context: Reporter,
  ) {
    this.name = describeAddress(address);
    this.prefix = `linetag:queue:${encodeURIComponent(address.key ?? 'default')}`;
    this.ttlMs = Math.max(LEASE_MS, 1000 * (address.ttlSeconds ?? USUAL_TTL_SECONDS));
    this.lost = new Promise((_, reject) => (this.lose = reject));
    this.lost.catch(() => {});
    client.options.reconnectOnError = (error) => {
      // At the start, a replica is more likely a wrong URL.
      if (!this.hasWorked || !FAILING_OVER.test(error.message)) return false;
      this.refusal = this.explain(error);
      return RECONNECT_AND_RESEND;
    };
    // BullMQ makes its blocking connections as copies of this one. See `end` for why they are collected.
    this.connections = [client];
    const duplicate = client.duplicate.bind(client);
    client.duplicate = (override?: RedisOptions): Redis => {
      const copy = duplicate(override).on('error', () => {});
      this.connections.push(copy);
      return copy;
    };
  }

  static async open(url: string, context: Reporter): Promise<Link> {
    const address = parseRedisUrl(url);
    const client = await connectRedis(address, {
      retryStrategy: () => RECONNECT_MS,
      maxRetriesPerRequest: null,
    });
    return new Link(client, address, context);
  }

  /** For BullMQ's classes. Their own check of the server prints to the console; `checkEviction` replaces it. */
  get bullOptions(): { connection: Redis; prefix: string; skipVersionCheck: true } {
    return { connection: this.client, prefix: this.prefix, skipVersionCheck: true };
  }

  get isUp(): boolean {
    return this.client.status === 'ready';
  }

  /** Ends the link, unless the error is one that passes. */
  readonly complain = (error: unknown): void => {
    if (!PASSING.test(messageOf(error))) this.lose(this.explain(error));
  };

  explain(error: unknown): LinetagError {
    if (IN_CLUSTER.test(messageOf(error))) {
      return new LinetagError('a queue cannot be kept on Redis Cluster', {
        code: 'REDIS_ERROR',
        file: this.name,
        remedy: 'Use a single Redis for it, with replicas if you like.',
      });
    }
    return redisError(error, this.name, this.address.password);
  }

  /** Gives BullMQ's keys the expiry that it does not give them, and those of these jobs too. */
  async renewQueue(jobIds: readonly string[] = []): Promise<void> {
    const keys = new QueueKeys(this.prefix);
    const types = ['wait', 'active', 'failed', 'stalled', 'marker', 'meta', 'id', 'events', ...jobIds];
    const all = types.map((type) => keys.toKey(this.queueName, type));
    await this.client.eval(EXPIRE_ALL, all.length, ...all, this.ttlMs);
  }

  /**
   * Calls `beat` now, every second and on reconnecting, and `onWorking` after each that succeeds. The link is lost when
   * none does for that long.
   */
  watch(beat: () => Promise<void>, patienceSeconds: number, onWorking?: () => void): void {
    // Beats are counted, not time, so that a process that was busy or suspended does not blame Redis.
    let [missed, isBeating, isAway] = [0, false, false];
    const patience = counted(patienceSeconds, 'second');
    const sayAway = (): void => {
      if (isAway || this.timer === undefined) return;
      isAway = true;
      const trouble = this.refusal ? `takes no writes (${this.refusal.problem})` : 'does not answer';
      warn(this.context, 'QUEUE_TROUBLE', `Redis at ${this.name} ${trouble}`, {
        remedy: `Trying for up to ${patience}.`,
      });
    };
    const beatOnce = async (): Promise<void> => {
      if (isBeating) return;
      isBeating = true;
      try {
        await Promise.all([beat(), this.renewQueue()]);
        if (isAway) note(this.context, 'Redis is back.');
        [missed, isAway, this.hasWorked, this.refusal] = [0, false, true, undefined];
        onWorking?.();
      } catch (error) {
        this.complain(error);
      }
      isBeating = false;
    };
    this.timer = setInterval(() => {
      const silentMs = BEAT_MS * missed++;
      if (silentMs >= LEASE_MS) sayAway();
      if (silentMs < 1000 * patienceSeconds) return void beatOnce();
      this.lose(this.timedOut(patience));
    }, BEAT_MS);
    this.client.on('reconnecting', sayAway).on('ready', () => void beatOnce());
    void beatOnce();
    void this.checkEviction();
  }

  /** Gives last words a few seconds, if Redis is there to hear them. What they leave undone expires. */
  async lastly(work: () => Promise<unknown>): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    this.client.removeAllListeners('ready');
    if (this.isUp) await Promise.race([work().catch(() => {}), setTimeout(LEASE_MS, null, { ref: false })]);
  }

  /** Closed while Redis is away, BullMQ may reopen a connection, which would keep the process alive for ever. */
  end(): void {
    for (const connection of this.connections) {
      connection.connect = () => Promise.reject(new Error('Connection is closed.'));
      connection.disconnect();
    }
  }

  private timedOut(patience: string): LinetagError {
    const { refusal, name: file } = this;
    const problem = refusal
      ? `after ${patience}, ${refusal.problem}`
      : `Redis has not answered for ${patience}`;
    const remedy = refusal ? refusal.remedy : 'Start it and run this again, or raise --queue-timeout.';
    return new LinetagError(problem, { code: 'REDIS_ERROR', file, remedy });
  }

  private async checkEviction(): Promise<void> {
    // A restricted user may not ask.
    const info = await this.client.info('memory').catch(() => '');
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
    if (policy === 'noeviction') return;
    const problem = `Redis at ${this.name} may evict keys, and so lose jobs: its maxmemory-policy is ${policy}`;
    warn(this.context, 'QUEUE_TROUBLE', problem, { remedy: 'Set it to noeviction.' });
  }
}
