import type { Text } from '../documents/text.js';
import { Thread } from '../thread.js';
import type { RecordsTask, TextTask } from './records-task.js';

/** Makes records away from the thread that saves. A long text is slow to hand over, so that thread keeps the last one. */
export class RecordsThread extends Thread<RecordsTask> {
  private kept?: Text;

  constructor(signal: AbortSignal | undefined) {
    super('review-records', signal);
  }

  runOn<Result>(text: Text, task: TextTask): Promise<Result> {
    const isKept = text === this.kept && this.isAlive;
    this.kept = text;
    return this.run(isKept ? task : { ...task, text });
  }
}
