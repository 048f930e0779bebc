import type { Table } from 'apache-arrow';
import { isArrowTable, toFrame, toTable } from '../columns/arrow/tables.js';
import type { TrainedColumn } from '../columns/expected.js';
import { frameFromRows } from '../columns/rows.js';
import type { Plain } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import { OptionError } from '../core/errors.js';
import type { Frame } from '../core/frame.js';
import { resolveOptions } from '../core/resolve-options.js';
import { contextFor, type RunOptions, runOptions } from '../core/run-options.js';
import { quote } from '../core/wording.js';
import { asFitted } from './matching.js';

/** An Arrow table, or its rows as objects. */
export type TableLike = Table | readonly Readonly<Record<string, unknown>>[];

/** A fitted stage as a model file holds it. `type` names its entry in the stage registry. */
export type SavedStage = {
  readonly type: string;
  readonly state: Plain;
};

export function isTableLike(value: unknown): value is TableLike {
  return isArrowTable(value) || Array.isArray(value);
}

export function checkTable(value: unknown): void {
  if (isTableLike(value)) return;
  throw value instanceof Promise
    ? new OptionError('the table is a promise', { remedy: 'Put await before the call that gave it.' })
    : new OptionError(`the table is ${quote(value)}`, {
        remedy: 'Give an Arrow table or an array of row objects. To read a file, call readTable(path).',
      });
}

/** The frame of what a user gave as a table. */
export async function frameOf(table: TableLike): Promise<Frame> {
  checkTable(table);
  return isArrowTable(table) ? toFrame(table) : frameFromRows(table);
}

/** A stage that adds columns. Every fitted model is one. */
export abstract class Transformer {
  /** The table with this stage's columns added. */
  async transform(table: TableLike, options: RunOptions = {}): Promise<Table> {
    const context = contextFor(resolveOptions(runOptions, options, 'transform'));
    return toTable(await this.transformFrame(asFitted(await frameOf(table), this.inputFormats), context));
  }

  /**
   * How it read columns when it was fitted, as far as it knows.
   * @internal
   */
  get inputFormats(): readonly TrainedColumn[] {
    return [];
  }

  /** @internal */
  abstract transformFrame(frame: Frame, context: Context): Frame | Promise<Frame>;

  /** @internal */
  abstract toSaved(): SavedStage;
}

/** A stage that learns from data and gives a new, immutable model. */
export abstract class Estimator<Model extends Transformer = Transformer> {
  async fit(table: TableLike, options: RunOptions = {}): Promise<Model> {
    const context = contextFor(resolveOptions(runOptions, options, 'fit'));
    return this.fitFrame(await frameOf(table), context);
  }

  /** @internal */
  abstract fitFrame(frame: Frame, context: Context): Model | Promise<Model>;

  /**
   * The model and what it makes of `frame`. A stage that gets both from one pass overrides this.
   * @internal
   */
  async fitAndTransform(frame: Frame, context: Context): Promise<{ model: Model; frame: Frame }> {
    const model = await this.fitFrame(frame, context);
    return { model, frame: await model.transformFrame(frame, context) };
  }
}
