import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { mlp } from '../../models/neural/mlp.js';
import { rnn } from '../../models/neural/rnn.js';
import { required } from '../params.js';
import { classifierOptions, defaulting, rowOptions, SparkClassifier } from './spark-classifier.js';

const { hiddenLayers, epochs, batchSize, learningRate, ...training } = defaulting(mlp.options, {
  activation: 'sigmoid',
  dropout: 0,
  earlyStopping: false,
  epochs: 100,
  batchSize: 128,
  learningRate: 0.03,
});

const sizes = option.list('', option.integer('', { min: 1 }));

const perceptronOptions = {
  ...rowOptions,
  layers: required(
    option.custom<readonly number[]>('The sizes of all the layers, from the features to the classes.', {
      expected:
        'the number of features, the size of each hidden layer and the number of classes, as in [4, 5, 3]',
      accepts: (value) =>
        sizes.accepts(value) &&
        (value as number[]).length > 1 &&
        hiddenLayers.accepts((value as number[]).slice(1, -1)),
    }),
  ),
  maxIter: epochs,
  blockSize: batchSize,
  stepSize: learningRate,
  ...training,
};

/**
 * A feed-forward network with sigmoid hidden layers. `maxIter` counts passes over the data.
 * @example new MultilayerPerceptronClassifier({ layers: [4, 5, 3] })
 */
export class MultilayerPerceptronClassifier extends SparkClassifier<typeof perceptronOptions> {
  constructor(given: option.Given<typeof perceptronOptions>) {
    super(
      {
        name: 'MultilayerPerceptronClassifier',
        modelType: 'mlp',
        options: perceptronOptions,
        settings: ({ layers, maxIter, blockSize, stepSize }) => ({
          hiddenLayers: layers.slice(1, -1),
          epochs: maxIter,
          batchSize: blockSize,
          learningRate: stepSize,
        }),
      },
      given,
    );
  }

  /** @internal */
  protected override checkShape(featureCount: number, classCount: number): void {
    const { layers } = this.params;
    if (layers[0] === featureCount && layers.at(-1) === classCount) return;
    throw new OptionError(
      `layers is [${layers.join(', ')}], but the data has ${featureCount} features and ${classCount} classes`,
      { remedy: `Make it [${[featureCount, ...layers.slice(1, -1), classCount].join(', ')}].` },
    );
  }
}

const lstmOptions = {
  ...classifierOptions,
  documentCol: option.string('A column whose value changes where a new document starts.').or('document'),
  ...defaulting(rnn.options, { earlyStopping: false }),
};

/**
 * Labels the lines of documents in the light of the others. Its rows must be in reading order.
 * @example new BiLSTMClassifier({ epochs: 5, weightStrategy: 'sqrt' })
 */
export class BiLSTMClassifier extends SparkClassifier<typeof lstmOptions> {
  constructor(given: option.Given<typeof lstmOptions> = {}) {
    super({ name: 'BiLSTMClassifier', modelType: 'rnn', options: lstmOptions }, given);
  }
}
