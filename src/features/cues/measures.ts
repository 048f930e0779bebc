// The bins of `kernel/measures.ts`, as a person would say them.
import { groupBy } from '../../core/arrays.js';
import { Kind } from '../codes.js';
import type { Cue, RowInHand } from './cue.js';
import type { Sighting } from './sightings.js';

/** What a bin says, and the measure that says much the same, under whose name it goes if the row has both. */
type Reading = string | readonly [name: string, leader: Kind];
type Reader = (bin: number, place: RowInHand) => Reading;

/** The counts in a `logBin`, each with `added` to it. */
function countsIn(bin: number, lastBin: number, added: number = 0): string {
  const [least, next] = [bin, bin + 1].map((each) => added + (each < 4 ? each : Math.ceil(2 ** (each / 2))));
  if (bin === lastBin) return `${least} or more`;
  return next === least + 1 ? String(least) : `${least} to ${next - 1}`;
}

function some(bin: number, lastBin: number, noun: string): string {
  return bin === 0 ? `no ${noun}` : bin === 1 ? `a ${noun}` : `${countsIn(bin, lastBin)} ${noun}s`;
}

function lengthsIn(bin: number): string {
  if (bin < 10) return `${Math.max(1, 10 * bin)} to ${10 * bin + 9}`;
  return bin === 10 ? '100 to 127' : countsIn(bin + 3, 18);
}

function shareOf(things: string): Reader {
  return (bin) =>
    bin === 0 ? `no ${things}` : `${(bin - 1) ** 2} to ${bin ** 2}% of its characters are ${things}`;
}

function tenthOf(whole: string, bin: number): string {
  return `${10 * bin} to ${10 * bin + 10}% of the way through ${whole}`;
}

/** A distance in lines that are not blank. `top` is the line at a distance of 0. */
function linesFrom(top: 'first' | 'last', whole: string, bin: number, lastBin: number): string {
  if (bin === 0) return `the ${top} line of ${whole}`;
  return `${bin === 1 ? '1 line' : some(bin, lastBin, 'line')} ${top === 'first' ? 'after the first' : 'before the last'} of ${whole}`;
}

function stepFrom(other: string, step: number): string {
  return `indented ${['less than', 'as much as', 'more than'][step + 1]} the line ${other}`;
}

const READERS: Partial<Record<Kind, Reader>> = {
  [Kind.length]: (bin) => `${lengthsIn(bin)} characters long`,
  [Kind.relativeLength]: (bin) => [
    `${bin === 13 ? 'at least 125' : `about ${10 * bin}`}% as long as a full line`,
    Kind.length,
  ],
  [Kind.indent]: (bin) => (bin === 0 ? 'not indented' : `indented by ${countsIn(bin, 12)}`),
  [Kind.relativeIndent]: (bin) => [
    bin > 0
      ? `indented by ${countsIn(bin, 10)} more than the lines around`
      : `${bin === 0 ? 'at' : 'outside'} the margin of the lines around`,
    Kind.indent,
  ],
  [Kind.offCentre]: (bin) =>
    bin < 0
      ? ['near the margin', Kind.indent]
      : bin <= 1
        ? 'centred'
        : ['indented, but not centred', Kind.indent],
  [Kind.indentStep]: (bin, { row, whole }) =>
    row === 0 ? [`at the start of the ${whole}`, Kind.fromStart] : stepFrom('before', bin),
  [Kind.nextIndentStep]: (bin, { row, rows, whole }) =>
    row === rows.length - 1 ? [`at the end of the ${whole}`, Kind.toEnd] : stepFrom('after', -bin),
  [Kind.capitals]: shareOf('capitals'),
  [Kind.digits]: shareOf('digits'),
  [Kind.symbols]: shareOf('punctuation marks or signs'),
  [Kind.gaps]: (bin) => `${some(bin, 4, 'wide gap')} between its words`,
  [Kind.repeats]: (bin) =>
    bin === 1 ? 'no other line has the same letters' : `${countsIn(bin, 6)} lines have the same letters`,
  [Kind.blankBefore]: (bin, { row, whole }) =>
    row === 0 ? [`at the start of the ${whole}`, Kind.fromStart] : `${some(bin, 3, 'blank line')} before it`,
  [Kind.blankAfter]: (bin, { row, rows, whole }) =>
    row === rows.length - 1
      ? [`at the end of the ${whole}`, Kind.toEnd]
      : `${some(bin, 3, 'blank line')} after it`,
  [Kind.fromParagraphStart]: (bin) => linesFrom('first', 'its paragraph', bin, 7),
  [Kind.toParagraphEnd]: (bin) => linesFrom('last', 'its paragraph', bin, 7),
  [Kind.paragraphLength]: (bin) =>
    bin === 1 ? 'a paragraph by itself' : `in a paragraph of ${countsIn(bin, 9)} lines`,
  [Kind.fromPageTop]: (bin) =>
    bin === 3 ? 'no page break just before it' : linesFrom('first', 'its page', bin, 3),
  [Kind.toPageEnd]: (bin) =>
    bin === 3 ? 'no page break just after it' : linesFrom('last', 'its page', bin, 3),
  [Kind.placeOnPage]: (bin) => tenthOf(bin < 10 ? 'its page' : 'the first page', bin % 10),
  [Kind.page]: (bin) => (bin === 0 ? 'on the first page' : 'not on the first page'),
  [Kind.place]: (bin, { whole }) => tenthOf(`the ${whole}`, bin),
  [Kind.fromStart]: (bin, { whole }) =>
    bin === 7
      ? [`far from the start of the ${whole}`, Kind.place]
      : linesFrom('first', `the ${whole}`, bin, 7),
  [Kind.toEnd]: (bin, { whole }) =>
    bin === 7 ? [`far from the end of the ${whole}`, Kind.place] : linesFrom('last', `the ${whole}`, bin, 7),
};

/** A measure holds its bin as `start`. */
export function measureCues(sightings: readonly Sighting[], place: RowInHand): Cue[] {
  const readings = sightings.flatMap(({ kind, start, column }) => {
    if (column === undefined) return [];
    const reading = READERS[kind as Kind]!(start, place);
    const [name, leader] = typeof reading === 'string' ? [reading, kind] : reading;
    return { name, leader, isLeader: leader === kind, column };
  });
  return [...groupBy(readings, ({ leader }) => leader).values()].flatMap((group): Cue[] => {
    const name = group.find(({ isLeader }) => isLeader)?.name;
    if (name !== undefined) return [{ kind: 'layout', name, columns: group.map(({ column }) => column) }];
    return group.map(({ name, column }) => ({ kind: 'layout', name, columns: [column] }));
  });
}
