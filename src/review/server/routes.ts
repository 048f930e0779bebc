import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { packageFile } from '../../core/package-files.js';
import { RECORD_FORMAT_NAMES } from '../../formats/registry.js';
import { THEME } from '../../html/theme.js';
import type { ReviewDocument } from '../documents/document.js';
import { integerFrom, runsSchema } from '../../formats/drafts/schemas.js';
import type { Review } from '../review.js';
import { bodyOf, HttpError } from './guards.js';
import { jsonReply, type Reply, type Route } from './server.js';

const savedWork = v.object({ revision: integerFrom(0), marks: runsSchema, isChecked: v.boolean() });
const shownWork = v.object({ marks: runsSchema, guesses: v.optional(runsSchema) });
const exportRequest = v.object({
  format: v.picklist(RECORD_FORMAT_NAMES),
  read: v.record(v.string(), runsSchema),
});
const named = v.object({ name: v.string() });

function json(pattern: RegExp, answer: (...given: Parameters<Route[1]>) => unknown): Route {
  return [pattern, async (...given) => jsonReply(await answer(...given))];
}

/** Read at the start, so that an upgrade meanwhile cannot give this server another version's page. */
function asset(pattern: RegExp, file: string, type: string): Route {
  const reply: Reply = {
    type: `${type}; charset=utf-8`,
    body: readFileSync(packageFile('dist', 'review', file)),
  };
  return [pattern, () => reply];
}

function found<Thing>(thing: Thing | undefined | false, what: string): Thing {
  if (!thing) throw new HttpError(404, `There is no such ${what}.`);
  return thing;
}

/** All that the server answers. No path of a request ever names a file. */
export function routesOf(review: Review): Route[] {
  const { collection, pictures } = review;
  const documentAt = (id: number): ReviewDocument => found(collection.documents[id], 'document');
  const pdfWith = (id: number, page: number): ReviewDocument => {
    const document = documentAt(id);
    return found(document.pdf !== undefined && document.work.text.pages?.includes(page) && document, 'page');
  };
  return [
    asset(/^GET \/$/, 'index.html', 'text/html'),
    asset(/^GET \/main\.js$/, 'main.js', 'text/javascript'),
    asset(/^GET \/main\.css$/, 'main.css', 'text/css'),
    asset(/^GET \/icon\.svg$/, 'icon.svg', 'image/svg+xml'),
    [/^GET \/theme\.css$/, () => ({ type: 'text/css', body: THEME })],

    json(/^GET \/status$/, () => review.status),
    json(/^GET \/overview$/, () => review.overview),
    json(/^GET \/documents\/(\d+)$/, ([id]) => collection.contentOf(documentAt(id))),
    json(/^GET \/documents\/(\d+)\/guesses$/, ([id]) => review.guessesAt(documentAt(id))),
    json(/^GET \/documents\/(\d+)\/rows\/(\d+)\/reasons$/, ([id, row]) => {
      const document = documentAt(id);
      return review.learner.explain(found(row < document.work.text.rows.length && document, 'line'), row);
    }),
    json(/^GET \/documents\/(\d+)\/pages\/(\d+)$/, ([id, page]) =>
      pictures.placesOn(pdfWith(id, page), page),
    ),
    [
      /^GET \/documents\/(\d+)\/pages\/(\d+)\.png$/,
      async ([id, page]) => ({
        type: 'image/png',
        body: await pictures.draw(pdfWith(id, page), page),
        headers: { 'Cache-Control': 'private, max-age=3600' },
      }),
    ],

    [
      /^POST \/documents\/(\d+)\/records$/,
      async ([id], request) => ({
        type: 'application/json',
        body: await review.listRecords(documentAt(id), await bodyOf(request, shownWork)),
      }),
    ],
    json(/^POST \/export$/, async (_, request) => review.export(await bodyOf(request, exportRequest))),
    [
      /^GET \/export$/,
      () => {
        const { name, bytes: body } = found(review.exported, 'export');
        const headers = { 'Content-Disposition': `attachment; filename="${name}"` };
        return { type: 'application/octet-stream', body, headers };
      },
    ],

    json(/^PUT \/documents\/(\d+)$/, async ([id], request) =>
      review.save(documentAt(id), await bodyOf(request, savedWork)),
    ),
    json(/^POST \/annotated\/check$/, () => collection.checkAnnotated()),
    json(/^POST \/labels$/, async (_, request) => collection.addLabel((await bodyOf(request, named)).name)),
    json(/^PUT \/labels\/(\d+)$/, async ([label], request) => {
      found(collection.labels.names[label], 'label');
      return collection.renameLabel(label, (await bodyOf(request, named)).name);
    }),
    json(/^POST \/model$/, () => review.saveModel()),
  ];
}
