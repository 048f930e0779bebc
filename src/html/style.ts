import { range } from '../core/arrays.js';
import { THEME } from './theme.js';

export const HEAT_LEVELS = 10;

const heats = Array.from(range(1, HEAT_LEVELS + 1), (level) => `.h${level} { --heat: ${4 + 5 * level}%; }`);

export const STYLE = `${THEME}${heats.join('\n')}

* { box-sizing: border-box; }
body {
  margin: 0; background: var(--paper); color: var(--ink); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', 'Noto Sans', sans-serif;
}
main, footer { max-width: 1040px; margin: 0 auto; padding: 28px clamp(14px, 4vw, 32px) 0; }
main:has(> section) { display: flex; flex-wrap: wrap; gap: 0 32px; }
header, section { flex: 1 1 100%; min-width: 0; }
#confusion-matrix { flex: 1 1 auto; min-width: min(300px, 100%); }
#learning-curves { flex: 100 1 500px; }
footer { padding-block: 40px; color: var(--faint); font-size: 13px; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; letter-spacing: -0.01em; }
h2 { margin: 36px 0 10px; font-size: 18px; }
p { margin: 4px 0 0; }
.lead { margin: -6px 0 14px; contain: inline-size; }
.lead, header p, .faint { color: var(--faint); }
code { font: 13px var(--mono); }
nav { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 16px; font-size: 13px; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }

.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 10px; margin: 18px 0 0; }
.tiles div, figure { padding: 10px 14px; border-radius: 8px; background: var(--card); }
.tiles dt, .tiles small { display: block; color: var(--faint); font-size: 13px; }
.tiles dd { margin: 0; }
.tiles b { font-size: 26px; font-weight: 600; line-height: 1.3; }

.label { display: inline-flex; align-items: baseline; }
.label::before {
  content: ''; display: inline-block; flex: none; width: 0.7em; height: 0.7em; margin-right: 0.45em;
  border-radius: 3px; background: var(--colour);
}
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 10px 0; font-size: 13px; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
th { color: var(--faint); font-size: 12.5px; font-weight: 500; vertical-align: bottom; }
tr > :first-child { padding-left: 4px; }
.text { text-align: left; }
td.text > * { display: inline-block; width: max-content; max-width: min(26em, 40vw); white-space: normal; vertical-align: top; }
.groups th { padding-block: 0 2px; border: 0; color: var(--ink); font-weight: 600; text-align: center; }
.groups th:not(:empty) { background: linear-gradient(var(--faint) 0 0) right 10px bottom / calc(100% - 30px) 1px no-repeat; }
.strong td { font-weight: 600; }
.best td { background: color-mix(in srgb, var(--accent) 12%, transparent); }
.bar { width: min(13vw, 170px); height: 8px; margin-right: 10px; border-radius: 4px; background: var(--card); fill: var(--colour); }
.figure { display: inline-block; min-width: 3.5em; }

.matrix { width: auto; border-collapse: separate; border-spacing: 2px; }
.matrix th, .matrix td { border: 0; }
.matrix td {
  min-width: 64px; height: 52px; padding: 0 8px; border-radius: 4px; text-align: center;
  background: color-mix(in srgb, var(--bad) var(--heat), var(--card));
}
.matrix td.hit { background: color-mix(in srgb, var(--accent) var(--heat), var(--card)); }
.matrix th { color: var(--ink); text-align: center; }
.matrix th > * { display: block; max-width: min(14em, 32vw); overflow: hidden; text-overflow: ellipsis; }
.matrix tr > :first-child { position: sticky; left: 0; background: var(--paper); text-align: left; vertical-align: middle; }
.matrix.dense td { min-width: 28px; height: 25px; padding: 0 3px; font-size: 11.5px; }
.matrix.dense th { padding: 0 6px 0 0; }
.matrix.dense thead th { padding: 0 0 4px; }
.matrix.dense thead th + th > * { display: inline-block; max-height: 12em; writing-mode: vertical-rl; rotate: 180deg; vertical-align: bottom; }

.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(280px, 100%), 1fr)); gap: 10px; }
#learning-curves .charts { grid-template-columns: repeat(auto-fill, minmax(min(250px, 100%), 1fr)); }
.charts.many { grid-template-columns: repeat(auto-fill, minmax(160px, 1fr)); }
.beside { display: flex; flex-wrap: wrap; align-items: start; gap: 14px 24px; }
.beside > .scroll { flex: 1 1 480px; }
.beside > figure { flex: 0 1 340px; }
.charts + details { margin-top: 10px; }
summary { padding: 6px 0; cursor: pointer; font-size: 14px; }
figure { margin: 0; min-width: 0; }
figcaption { font-size: 14px; font-weight: 600; }
figcaption small { display: block; color: var(--faint); font-size: 12.5px; font-weight: 400; }
figure > svg { display: block; width: 100%; height: auto; overflow: visible; color: var(--faint); font: inherit; font-size: 11px; }

.case { margin-bottom: 10px; padding: 10px 14px; border: 1px solid var(--rule); border-radius: 8px; }
.case > p { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 20px; margin: 0 0 6px; font-size: 14px; }
.line { display: grid; grid-template-columns: 3.4em minmax(0, 1fr) auto; gap: 10px; padding-right: 8px; font: 12.5px/1.65 var(--mono); }
.line > :first-child, .line > :last-child { color: var(--faint); text-align: right; white-space: nowrap; user-select: none; }
.line > bdi { white-space: pre-wrap; tab-size: 4; }
.case .line { border-left: 3px solid var(--colour); color: var(--faint); }
.case .disputed { background: color-mix(in srgb, var(--ink) 9%, transparent); color: var(--ink); }
.cells { display: flex; flex-wrap: wrap; gap: 0 18px; font: 12.5px/1.65 var(--mono); }

.run {
  display: grid; grid-template-columns: 150px minmax(0, 1fr); margin-bottom: 3px; padding-block: 4px;
  border-left: 4px solid var(--colour); border-radius: 0 6px 6px 0;
  background: color-mix(in srgb, var(--colour) 13%, transparent);
}
.run.c0 { background: none; }
.run > p { margin: 0; padding-left: 10px; font-size: 13px; font-weight: 600; line-height: 20px; }
.run .page { padding-right: 8px; border-top: 1px dashed var(--rule); color: var(--faint); font-size: 12px; text-align: right; }
.run .gap { margin-top: 0.7em; }
.run > p > small { display: block; font-size: 11.5px; line-height: 1.3; }
.prose { padding-right: 12px; white-space: pre-wrap; }
.prose p + p { margin-top: 0.6em; }
.prose p:first-child { margin: 0; }
header.first { order: -1; }
.line > span.doubt, .doubt { color: var(--doubt); font-weight: 700; }
.unsure > bdi { text-decoration: underline dotted var(--doubt); text-underline-offset: 3px; }

@media (max-width: 640px) {
  th, td { padding-inline: 5px; }
  table { font-size: 13px; }
  .bar { display: none; }
  .figure { min-width: 0; }
  figure { padding-inline: 10px; }
  .run { grid-template-columns: minmax(0, 1fr); }
  .line { grid-template-columns: 3.1em minmax(0, 1fr) auto; gap: 7px; font-size: 11.5px; }
  .case { padding-inline: 8px; }
}
@media print {
  nav { display: none; }
  figure, .case, tr { break-inside: avoid; }
  * { print-color-adjust: exact; }
}
`;
