import { expect, test } from 'vitest';
import { NO_LABEL } from '../../src/core/examples.js';
import { Workspace } from '../../src/review/page/state/workspace.js';

test("news of a newer model does not push away the answer to a person's last action", async () => {
  const model = { edition: 1, documentCount: 0 };
  const answers = () => ({
    status: { edition: 0, unreadInputs: 0, model: { ...model } },
    'documents/0': {
      revision: 0,
      marks: [[1]],
      isChecked: false,
      lines: ['text'],
      paragraphStarts: [0],
      digest: '',
    },
    'documents/0/guesses': { edition: model.edition, labels: [model.edition - 1], rivals: [NO_LABEL] },
  });
  const overview = {
    labels: ['A', 'B'],
    roles: { entries: [], furniture: [] },
    documents: [{ revision: 0 }],
    queue: [0],
  };
  const workspace = new Workspace(async (method, path) => answers()[path], answers().status, overview);
  await workspace.open(0);
  await workspace.attempt(() => Promise.reject(new Error('the disk is full.')));

  model.edition++;
  await workspace.keepUp();
  expect(workspace.message.value).toEqual({
    text: expect.stringMatching(/^The disk is full\. The model now guesses otherwise at 1 line/),
    isError: true,
  });
});
