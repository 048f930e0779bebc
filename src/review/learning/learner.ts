import { pickItems, sum } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { LinetagError, messageOf } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import { thousands } from '../../core/wording.js';
import { calibrated } from '../../pipeline/classifier/calibrated.js';
import { PipelineModel } from '../../pipeline/pipeline.js';
import { restoreStage } from '../../pipeline/registry.js';
import type { SavedStage } from '../../pipeline/stage.js';
import type { Collection } from '../documents/collection.js';
import type { ReviewDocument } from '../documents/document.js';
import type { Text } from '../documents/text.js';
import { passagesIn } from '../documents/work-files.js';
import type { GuessReasons, ModelStatus } from '../protocol.js';
import type { Thread } from '../thread.js';
import { baseOf, type GivenModel } from './given-model.js';
import { Guesser, type RowGuesses } from './guesser.js';
import { withLabelNames } from './relabel.js';
import {
  labelsIn,
  type Lesson,
  lessonOf,
  sharedProgress,
  teachingAmong,
  type TrainingTask,
} from './training-task.js';

type Trained = Pick<GivenModel, 'model' | 'labelOf'>;

/** Keeps a model trained on the documents that teach, and guessing at the others. */
export class Learner {
  /** Rises whenever `doubts` is worth another look. */
  rankings: number = 0;
  /** By the latest model that has seen each document, the share of its rows that may be wrong. */
  readonly doubts: Map<ReviewDocument, { readonly doubt: number; readonly edition: number }> = new Map();
  private current: Omit<ModelStatus, 'progress'> = { edition: 0, documentCount: 0 };
  private guesser?: Guesser;
  private givenGuesser?: Guesser;
  private trained?: Trained;
  /** Names the documents, each at its revision, that were last learned or tried. */
  private syllabus: string = '';
  private progress?: Float32Array;
  private updating?: Promise<void>;
  private failure?: string;
  private isRanking: boolean = false;

  constructor(
    private readonly collection: Collection,
    readonly given: GivenModel | undefined,
    private readonly thread: Thread<TrainingTask>,
    private readonly context: Context,
  ) {
    if (given) this.takeOver(undefined, 0);
  }

  get status(): ModelStatus {
    return { ...this.current, obstacle: this.failure ?? this.current.obstacle, progress: this.progress?.[0] };
  }

  /** The commonest label of the given model, or else of the trained one. */
  get plainLabel(): string | undefined {
    return this.collection.labels.names[(this.given ?? this.trained)?.labelOf[0] ?? NO_LABEL];
  }

  /** Trains until the model has learned all that there is. It never rejects; `status` tells what went wrong. */
  update(): Promise<void> {
    return (this.updating ??= this.catchUp()
      .catch((error: unknown) => void (this.failure = `Training has failed: ${messageOf(error)}`))
      .finally(() => (this.updating = this.progress = undefined)));
  }

  /** Has the model look at each document that is still to be labelled. */
  rank(): void {
    if (!this.isRanking)
      this.rankAll().catch((error: unknown) => this.collection.addFailure('Guessing', error));
  }

  /** By the latest model, if there is one. */
  guess(document: ReviewDocument): Promise<(RowGuesses & { edition: number }) | undefined> {
    return this.ask(async (guesser, edition) => ({ ...(await guesser.guess(document.work.text)), edition }));
  }

  /** Likewise. */
  explain(document: ReviewDocument, row: number): Promise<GuessReasons | undefined> {
    return this.ask(async (guesser, edition) => ({
      ...(await guesser.explain(document.work.text, row)),
      edition,
    }));
  }

  /** By the given model, however much has been learned since. */
  guessAsGiven(text: Text): Promise<RowGuesses> | undefined {
    const { given, context } = this;
    return (
      given && (this.givenGuesser ??= new Guesser(given.model, given.labelOf, context.signal)).guess(text)
    );
  }

  /** The model once it is up to date and calibrated, with the labels' present names. */
  async finishedModel(): Promise<PipelineModel> {
    await this.update();
    const { trained, status } = this;
    if (status.obstacle !== undefined) throw new LinetagError(status.obstacle.replace(/\.$/, ''));
    if (!trained)
      throw new LinetagError('the model has learned nothing yet', { remedy: 'Check a document first.' });
    const { labels } = this.collection;
    const { model, labelOf } = trained;
    // It has no lines left to be calibrated on, unlike a twin that holds some out.
    const twin = model.classifier.state.temperature
      ? undefined
      : await this.train('calibration', sharedProgress());
    const stages = [...model.preparation, calibrated(model.classifier, twin?.model.classifier)];
    const [own, otherLabel] = [pickItems(labels.names, labelOf), labels.otherName];
    const folds = labels.folding.keep ?? this.given?.model.classifier.state.labelling.keep;
    const keep = folds && own.filter((name) => name !== otherLabel);
    return withLabelNames(
      new PipelineModel(stages, model.state),
      own,
      { keep, otherLabel },
      labels.terms.rule,
    );
  }

  /** A model that is replaced meanwhile fails to answer, and the question goes to the next. */
  private async ask<Answer>(
    question: (guesser: Guesser, edition: number) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    const { guesser } = this;
    try {
      return guesser && (await question(guesser, this.current.edition));
    } catch (error) {
      if (guesser === this.guesser) throw error;
      return this.ask(question);
    }
  }

  private get lessons(): Lesson[] {
    const { documents, labels } = this.collection;
    const hasEntries = labels.terms.roles.entries.length > 0;
    return teachingAmong(documents).map((document) => ({
      ...lessonOf(document, labels.names),
      passages: hasEntries ? passagesIn(document.work, labels) : undefined,
    }));
  }

  private async catchUp(): Promise<void> {
    this.failure = undefined;
    for (;;) {
      await this.collection.refreshChecked();
      const documents = teachingAmong(this.collection.documents);
      const syllabus = documents.map(({ fileName, revision }) => `${fileName}\0${revision}\0`).join('');
      if (syllabus === this.syllabus) return;
      const lessons = this.lessons;
      const obstacle = lessons.length > 0 ? this.obstacleTo(lessons) : undefined;
      const trained =
        lessons.length === 0 || obstacle
          ? undefined
          : await this.train('model', (this.progress = sharedProgress()));
      if (trained ?? this.trained) this.takeOver(trained, trained ? lessons.length : 0);
      [this.syllabus, this.current] = [syllabus, { ...this.current, obstacle }];
    }
  }

  private obstacleTo(lessons: readonly Lesson[]): string | undefined {
    const { given } = this;
    if (labelsIn(lessons).length < (given?.canBeFineTuned ? 1 : 2))
      return 'The model needs lines of two labels to learn from.';
    const lineCount = sum(lessons.map(({ labels }) => labels.filter(Boolean).length));
    if (!given || given.canBeFineTuned || lineCount >= given.lineCount) return undefined;
    const [type, wanted] = [given.model.classifier.modelType, thousands(given.lineCount)];
    return `Training cannot go on from this ${type} model. A new one takes over once as many lines are checked as it learned from: ${wanted}.`;
  }

  /** A label may be renamed meanwhile, so the model comes with the places of its own. */
  private async train(kind: 'model' | 'calibration', progress: Float32Array): Promise<Trained> {
    const { given, lessons, collection, context } = this;
    const { names, rule } = collection.labels.terms;
    const base = given?.canBeFineTuned ? baseOf(given, collection.labels).toSaved() : undefined;
    const saved = await this.thread.run<SavedStage>({
      kind,
      base,
      entryLabels: kind === 'model' ? rule.entryLabels : undefined,
      hints: collection.labels.hints,
      lessons,
      progress,
      threads: context.threads,
    });
    const model = restoreStage(saved) as PipelineModel;
    return { model, labelOf: model.labels.map((name) => names.indexOf(name)) };
  }

  /** Without a trained model, the given one guesses. */
  private takeOver(trained: Trained | undefined, documentCount: number): void {
    const next = trained ?? this.given;
    this.guesser?.close();
    this.guesser = next && new Guesser(next.model, next.labelOf, this.context.signal);
    this.trained = trained;
    this.current = { edition: this.current.edition + 1, documentCount };
    this.rank();
  }

  private async rankAll(): Promise<void> {
    this.isRanking = true;
    try {
      for (let edition = 0; edition !== this.current.edition; this.rankings++) {
        ({ edition } = this.current);
        // Documents that are read meanwhile join the end of this list.
        for (const document of this.collection.documents) {
          if (document.teaches || this.doubts.get(document)?.edition === this.current.edition) continue;
          const guessed = await this.guess(document);
          if (guessed) this.doubts.set(document, { doubt: guessed.doubt, edition: guessed.edition });
        }
      }
    } finally {
      this.isRanking = false;
    }
  }
}
