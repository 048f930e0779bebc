import { describe, expect, it } from 'vitest';
import { LABEL_STUDIO_CSV } from '../annotations/samples.js';
import { jsonl, readRows } from '../annotations/support.js';
import { fileWith, read, readOne } from '../helpers.js';

describe('what only looks like an export', () => {
  const entities = [{ start: 4, end: 7, labels: ['PART'] }];

  it.each([{ entities }, { spans: entities }])(
    'is a table where rows have a label beside %j',
    async (spans) => {
      const file = jsonl(['fault', 'praise'].map((label) => ({ text: 'the oar came', label, ...spans })));
      expect((await readRows(file)).map(({ label }) => label)).toEqual(['fault', 'praise']);
    },
  );

  it('is a plain table where its format is named', async () => {
    const { frame } = await read(jsonl([{ text: 'the oar came', entities }]), { format: 'jsonl' });
    expect(frame.names).toEqual(['text', 'entities']);
    expect((await read(fileWith('a.csv', LABEL_STUDIO_CSV), { format: 'csv' })).frame.names).toContain(
      'annotator',
    );
  });

  it("keeps a heading and tabs, unless the first cells are the model's labels", async () => {
    const file = fileWith('a.txt', '###Parts\nOar\tTwo of ash\nSail\tOne of flax\n');
    const linesFor = async (labels) =>
      (await readOne(file, { purpose: 'labelling lines', known: { labels } })).lines;
    expect(await linesFor(['Misc'])).toEqual(['###Parts', 'Oar\tTwo of ash', 'Sail\tOne of flax']);
    expect(await linesFor(['Oar', 'Sail'])).toEqual(['Two of ash', 'One of flax']);
  });
});
