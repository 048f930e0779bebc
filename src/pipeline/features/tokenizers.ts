import type { TrainedColumn } from '../../columns/expected.js';
import type { Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { textInput, textsIn } from '../matching.js';
import { ParamTransformer } from '../params.js';
import { type ColumnPair, oneColumn } from './column-options.js';

/** What Java, and so Spark, takes for white space. */
const SPACES = String.raw`\t-\r `;
const ALL_BUT_SPACES = String.raw`\0-\x08\x0e-\x1f!-\u{10ffff}`;
const ONE_SPACE = new RegExp(`[${SPACES}]`);

/** The pieces of a split text as Java leaves them: without the empty ones at the end, unless the text is empty. */
function asInJava(pieces: string[], text: string): string[] {
  return text === '' ? [''] : pieces.slice(0, pieces.findLastIndex((piece) => piece !== '') + 1);
}

/** A missing text has no words. */
function withTokens(
  frame: Frame,
  { inputCol, outputCol }: ColumnPair,
  split: (text: string) => string[],
): Frame {
  const values = textsIn(frame, inputCol).map((text) => (text === null ? [] : split(text)));
  return frame.with(outputCol, { type: 'tokens', values });
}

/**
 * Lower-cases text and splits it at each white-space character. As in Spark, two in a row leave an empty word.
 * @example new Tokenizer({ inputCol: 'text', outputCol: 'words' })
 */
export class Tokenizer extends ParamTransformer<typeof oneColumn> {
  constructor(given: option.Given<typeof oneColumn>) {
    super('Tokenizer', oneColumn, given);
  }

  /** @internal */
  override get inputFormats(): readonly TrainedColumn[] {
    return [textInput(this.params.inputCol)];
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    return withTokens(frame, this.params, (text) => asInJava(text.toLowerCase().split(ONE_SPACE), text));
  }
}

function compiled(pattern: unknown): RegExp | undefined {
  try {
    return typeof pattern === 'string' ? new RegExp(pattern, 'gu') : undefined;
  } catch {
    return undefined;
  }
}

/** The pattern with Java's meaning of `\s` and `\S`, inside a class or outside. */
function withJavaSpaces(pattern: string): string {
  const ranges = (escape: string): string | undefined => ({ s: SPACES, S: ALL_BUT_SPACES })[escape[1]];
  return pattern.replace(/\\.|\[(?:\\.|[^\\\]])*\]/gs, (part) => {
    if (part.startsWith('[')) return part.replace(/\\./gs, (escape) => ranges(escape) ?? escape);
    return ranges(part) ? `[${ranges(part)}]` : part;
  });
}

const regexOptions = {
  ...oneColumn,
  pattern: option
    .custom<string>('What stands between words, or with gaps false, what a word is.', {
      expected: 'a regular expression, as text, that is valid with the u flag',
      accepts: (value) => compiled(value) !== undefined,
    })
    .or(String.raw`\s+`),
  gaps: option.boolean('Whether the pattern matches the gaps between words.').or(true),
  minTokenLength: option.integer('The length of the shortest word that is kept.', { min: 0 }).or(1),
  toLowercase: option.boolean('Lower-case the text first.').or(true),
  likeSpark: option
    .boolean('Whether, as in Java, only ASCII has white space, and a split leaves no empty words at the end.')
    .or(true),
};

/** Unlike `split`, this leaves out what the pattern's groups capture. */
function between(text: string, pattern: RegExp, likeSpark: boolean): string[] {
  const words: string[] = [];
  let start = 0;
  for (const { index, 0: gap } of text.matchAll(pattern)) {
    if (!likeSpark || index + gap.length > 0) words.push(text.slice(start, index));
    start = index + gap.length;
  }
  if (start < text.length) words.push(text.slice(start));
  return likeSpark ? asInJava(words, text) : words;
}

/**
 * Splits text into words by a regular expression.
 * @example new RegexTokenizer({ inputCol: 'text', outputCol: 'words', pattern: '[a-z]+', gaps: false })
 */
export class RegexTokenizer extends ParamTransformer<typeof regexOptions> {
  constructor(given: option.Given<typeof regexOptions>) {
    super('RegexTokenizer', regexOptions, given);
  }

  /** @internal */
  override get inputFormats(): readonly TrainedColumn[] {
    return [textInput(this.params.inputCol)];
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { gaps, minTokenLength, toLowercase, likeSpark } = this.params;
    const pattern = compiled(likeSpark ? withJavaSpaces(this.params.pattern) : this.params.pattern)!;
    return withTokens(frame, this.params, (given) => {
      const text = toLowercase ? given.toLowerCase() : given;
      const words = gaps ? between(text, pattern, likeSpark) : (text.match(pattern) ?? []);
      return words.filter((word) => word.length >= minTokenLength);
    });
  }
}
