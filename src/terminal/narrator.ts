import type { ProgressEvent, StepEvent } from '../core/context.js';
import { counted, printable } from '../core/wording.js';
import { labelsTable, score } from './tables.js';
import { duration, styled } from './text.js';

const MOST_WARNINGS = 20;
const BAR_WIDTH = 20;
const REDRAW_MS = 100;
/** In a pipe, a unit of work gets a line of its own unless that would make more than this many. */
const MOST_STEP_LINES = 12;
/** A total may be only a bound that the work never nears, so a unit also gets a line after this long without one. */
const LONGEST_SILENCE_MS = 10_000;

function stepDetails({ loss, validationLoss, validationF1 }: StepEvent): string[] {
  return Object.entries({ loss, 'validation loss': validationLoss, 'validation F1': validationF1 })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} ${score(value)}`);
}

function bar(share: number): string {
  return '█'.repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
}

/** Tells a person how a run is going: a progress bar in a terminal, plain lines in a pipe. */
export class Narrator {
  private warningCount: number = 0;
  private lastWarning?: string;
  private hasBar: boolean = false;
  private drawnAt: number = 0;
  private printedAt: number = performance.now();
  private first?: { readonly step: StepEvent; readonly at: number };
  private latest?: StepEvent;

  /** Verbosity 0 gives warnings alone, 1 also progress, and 2 every warning and step. */
  constructor(private readonly verbosity: number) {}

  readonly report = (event: ProgressEvent): void => {
    if (event.type === 'warning') this.warn(event);
    else if (this.verbosity === 0) return;
    else if (event.type === 'note') this.write(`${printable(event.message)}\n`);
    else if (event.type === 'labels') this.write(`\n${labelsTable(event)}\n`);
    else this.step(event);
  };

  /** Takes the bar away and prints. */
  write(text: string): void {
    process.stderr.write(this.hasBar ? `\r\x1b[K${text}` : text);
    this.hasBar = false;
  }

  /** Call before anything else prints. */
  finish(): void {
    const unshown = this.verbosity < 2 ? this.warningCount - MOST_WARNINGS : 0;
    if (unshown > 0)
      this.write(`${counted(unshown, 'more warning')} about the input; verbosity 2 shows all.\n`);
    else if (this.hasBar) this.write('');
    this.warningCount = 0;
  }

  private warn({ message, file }: { readonly message: string; readonly file?: string }): void {
    if (message === this.lastWarning) return;
    this.lastWarning = message;
    // Only slips in files come by the hundred, and they must not crowd out a warning about the run itself.
    if (file !== undefined && ++this.warningCount > MOST_WARNINGS && this.verbosity < 2) return;
    this.write(`${styled(process.stderr, 'yellow', 'warning:')} ${printable(message)}\n`);
  }

  private step(step: StepEvent): void {
    const { unit, done, total } = step;
    const now = performance.now();
    if (!this.first || this.latest?.unit !== unit || done < this.latest.done) this.first = { step, at: now };
    const doneBefore = this.first.step === step ? 0 : (this.latest?.done ?? 0);
    this.latest = step;

    const secondsLeft = (((now - this.first.at) / 1000) * (total - done)) / (done - this.first.step.done);
    const left = done < total && Number.isFinite(secondsLeft) ? [`${duration(secondsLeft)} left`] : [];
    const count = `${unit} ${String(Math.ceil(done)).padStart(String(total).length)}/${total}`;
    const details = [...stepDetails(step), ...left].join('  ');
    const stride = this.verbosity >= 2 ? 1 : Math.ceil(total / MOST_STEP_LINES);
    const isMilestone = done === total || Math.floor(done / stride) > Math.floor(doneBefore / stride);
    if (Number.isInteger(done) && (isMilestone || now - this.printedAt > LONGEST_SILENCE_MS)) {
      this.write(`${count}  ${details}`.trimEnd() + '\n');
      this.printedAt = now;
    } else if (process.stderr.isTTY && process.env.TERM !== 'dumb' && now - this.drawnAt > REDRAW_MS) {
      this.write(`${count}  ${bar(done / total)}  ${details}`.slice(0, (process.stderr.columns || 80) - 1));
      this.hasBar = true;
      this.drawnAt = now;
    }
  }
}
