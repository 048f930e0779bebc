"""Train and score SKOL's recipe in PySpark, on all cores. One JSON line.

spark.py logistic|forest|boosted TRAIN TEST OPTIONS

OPTIONS are the classifier's, as JSON. `seconds` is the wall time of fitting the features and the classifier, from a
started session and a cached table of lines. Spark boosts only two classes, so there each is set against the rest.
"""
import argparse
import json
import os
import sys
import time

from pyspark.ml import Pipeline
from pyspark.ml.classification import GBTClassifier, LogisticRegression, OneVsRest, RandomForestClassifier
from pyspark.ml.feature import IDF, CountVectorizer, SQLTransformer, Tokenizer, VectorAssembler
from pyspark.sql import SparkSession

from corpus import read, score

CLASSIFIERS = {
    'logistic': LogisticRegression,
    'forest': lambda **options: RandomForestClassifier(seed=0, **options),
    'boosted': lambda **options: OneVsRest(classifier=GBTClassifier(seed=0, **options)),
}
SUFFIXES = 'SELECT *, flatten(transform(words, w -> array(right(w, 2), right(w, 3), right(w, 4)))) AS suffixes FROM __THIS__'


def session():
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP='127.0.0.1')
    settings = {'spark.ui.enabled': 'false', 'spark.ui.showConsoleProgress': 'false', 'spark.driver.host': '127.0.0.1',
                'spark.driver.memory': '6g', 'spark.sql.shuffle.partitions': str(os.cpu_count()), 'spark.log.level': 'ERROR'}
    return SparkSession.builder.master('local[*]').config(map=settings).getOrCreate()


def tf_idf(column, size):
    return [CountVectorizer(inputCol=column, outputCol=f'{column}_tf', vocabSize=size),
            IDF(inputCol=f'{column}_tf', outputCol=f'{column}_idf', minDocFreq=2)]


def feature_stages():
    return [Tokenizer(inputCol='text', outputCol='words'), SQLTransformer(statement=SUFFIXES), *tf_idf('words', 800),
            *tf_idf('suffixes', 200), VectorAssembler(inputCols=['words_idf', 'suffixes_idf'], outputCol='features')]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('peer', choices=CLASSIFIERS)
    parser.add_argument('train')
    parser.add_argument('test')
    parser.add_argument('options', type=json.loads)
    args = parser.parse_args()
    train, test = ([line for document in read(path) for line in document if line[1]] for path in (args.train, args.test))
    names, spark = sorted({label for _, label in train}), session()
    training = spark.createDataFrame([(text, float(names.index(label))) for text, label in train], ['text', 'label']).cache()
    training.count()
    start = time.perf_counter()
    model = Pipeline(stages=[*feature_stages(), CLASSIFIERS[args.peer](**args.options)]).fit(training)
    seconds = time.perf_counter() - start
    predicted = model.transform(spark.createDataFrame([(text,) for text, _ in test], ['text'])).select('prediction').collect()
    scores = score([label for _, label in test], [names[int(row.prediction)] for row in predicted])
    print(json.dumps({'version': spark.version, 'seconds': round(seconds, 2), 'test': scores}))


if __name__ == '__main__':
    main()
