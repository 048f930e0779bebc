import { range } from '../core/arrays.js';

/** After the first, which is the commonest label and stays grey. Hues far apart come first. */
const HUES = [250, 50, 150, 330, 95, 200, 20, 290, 125, 355, 225, 70];
/** Each hue serves twice, the second time paler. */
export const COLOUR_COUNT = 2 * HUES.length;

const colours = Array.from(range(0, COLOUR_COUNT), (index) => {
  const tone = index < HUES.length ? 'var(--tone) 0.16' : 'calc(var(--tone) + 0.14) 0.1';
  return `.c${index + 1} { --colour: oklch(${tone} ${HUES[index % HUES.length]}); }`;
});

/** The colours of all pages, in light and dark, and a class for the colour of each label. */
export const THEME = `
:root {
  color-scheme: light dark;
  --paper: #fff; --card: #f6f7f9; --ink: #1b2027; --faint: #5c6673; --rule: #dfe3e8;
  --accent: #2167c9; --bad: #c4372b; --doubt: #9a5200; --tone: 0.6;
  --colour: var(--accent); --heat: 0%;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #14171c; --card: #1c2027; --ink: #e6e9ee; --faint: #9aa4b2; --rule: #313843;
    --accent: #6aa8ff; --bad: #ff7d70; --doubt: #ffbd5c; --tone: 0.72;
  }
}
.c0 { --colour: oklch(var(--tone) 0.02 250); }
${colours.join('\n')}
`;
