/** The sizes past which input is refused. Each is far above real use and keeps memory bounded. */
export const LIMITS = {
  /** Characters in one line of a document. */
  lineLength: 1_000_000,
  /** In a line that is explained, whose time grows with the square of its words. */
  explainedLength: 50_000,
  /** Characters on all the pages of a PDF or a scanned book. */
  pagedCharacters: 100_000_000,
  /** The lines and the pages of a scanned book or of joined pages. */
  bookLines: 5_000_000,
  bookPages: 100_000,
  /** On one page of a scan. A broadsheet has some thousand lines. */
  pageLines: 10_000,
  pageWords: 100_000,
  /** The size of one extracted record. It is known only once that much is labelled, which takes a few seconds. */
  recordCharacters: 20_000_000,
  recordLines: 500_000,
  /** Characters of XML or HTML for one page of a scan, or for one article, and elements inside each other. */
  markupCharacters: 50_000_000,
  markupNesting: 200,
  /** The elements and attributes of that page or article. */
  markupNodes: 2_000_000,
  /** Characters of text on that page, or in one paragraph of that article. */
  markupText: 2_000_000,
  /** YEDDA spans that are closed inside each other. */
  spanNesting: 100,
  /** Lists and objects inside each other in a row of JSON. */
  jsonNesting: 1_000,
  labels: 1_000,
  /** The time of a CRF grows with the square of their number. */
  crfLabels: 100,
  /** The size of a table that is held in memory, as for training. */
  tableRows: 20_000_000,
  tableCells: 200_000_000,
  /** The same, for the bytes of CSV or JSON Lines, and for what Parquet or Arrow unpacks to. */
  tableBytes: 2e9,
  /** Of a pipe or a gzipped file that is needed whole, more than this waits on disk until its size is known. */
  unspooledBytes: 2 ** 28,
  /** The unpacked parts of a workbook, if the heap has room for so much. V8 has no longer string. */
  workbookBytes: 5e8,
  /** The greatest index of a LIBSVM feature, and the longest feature vector. */
  featureIndex: 2 ** 24,
  /** Bytes in a model file; also the most that one Redis value holds. */
  modelBytes: 512 * 2 ** 20,
} as const;

/** What a PDF may cost before it is refused. */
export const PDF_LIMITS = {
  bytes: 256 * 2 ** 20,
  pages: 5_000,
  /** Far more than any ordinary page has or takes. */
  charactersPerPage: 1_000_000,
  secondsPerPage: 60,
} as const;
