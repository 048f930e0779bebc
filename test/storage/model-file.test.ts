import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { shared } from '../../src/core/arrays.js';
import { LinetagError } from '../../src/core/errors.js';
import { LIMITS } from '../../src/core/limits.js';
import { checksumOf, decodeModelFile, encodeModelFile } from '../../src/storage/model-file.js';

const seeded = { seed: 1, numRuns: 300 };
const content = {
  labels: ['Nomenclature', '菌'],
  flags: Uint8Array.of(1, 2, 3),
  stages: [{ bins: Uint16Array.of(7), weights: Float32Array.of(0.5, -2, 3), idf: Float64Array.of(Math.PI) }],
};
const file = Buffer.from(encodeModelFile(content));

const roundTrip = (value) => decodeModelFile(encodeModelFile(value), 'm');
const decoding = (bytes) => () => decodeModelFile(bytes, 'm.linetag');
const edited = (from, to) => Buffer.from(file.toString('latin1').replace(from, to), 'latin1');

/** Puts the right checksum in, following docs/storage.md. */
function signed(bytes) {
  const start = bytes.indexOf('"checksum":"') + '"checksum":"'.length;
  const rest = Buffer.concat([bytes.subarray(0, start), bytes.subarray(start + 64)]);
  bytes.write(createHash('sha256').update(rest).digest('hex'), start);
  return bytes;
}

describe('a round trip', () => {
  const key = fc.oneof(
    fc.string(),
    fc.constantFrom('$', '$$', '__proto__', '__metadata__', '0', 'a.b', 'a_b'),
  );
  const leaf = fc.oneof(
    fc.constantFrom(null, true, false, NaN, Infinity, -Infinity, -0, 'NaN', '\ud800'),
    fc.double(),
    fc.string({ unit: 'binary' }),
    ...[fc.float64Array, fc.float32Array, fc.int32Array, fc.int8Array, fc.uint8Array, fc.uint16Array].map(
      (array) => array(),
    ),
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(fc.option(tie('tree'), { nil: undefined }), { maxLength: 4 }),
      fc.array(fc.tuple(key, tie('tree')), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));

  it('gives any tree back exactly, and the same bytes again', () => {
    const property = fc.property(tree, (value) => {
      expect(roundTrip(value)).toStrictEqual(value);
      expect(Buffer.compare(encodeModelFile(roundTrip(value)), encodeModelFile(value))).toBe(0);
    });
    fc.assert(property, seeded);
  });

  it('keeps keys that look like markers, and drops undefined members', () => {
    const tricky = JSON.parse('{"__proto__":{"$":"NaN"},"$":"model.a","$$":{"$":"undefined"}}');
    expect(JSON.stringify(roundTrip(tricky))).toBe(JSON.stringify(tricky));
    expect(roundTrip({ a: undefined, b: 1 })).toStrictEqual({ b: 1 });
  });

  it('stores only the viewed part of a subarray or a shared array', () => {
    const whole = Int32Array.of(1, 2, 3, 4);
    const expected = encodeModelFile([Int32Array.of(2, 3)]);
    expect(encodeModelFile([whole.subarray(1, 3)])).toEqual(expected);
    expect(encodeModelFile([shared(whole).subarray(1, 3)])).toEqual(expected);
  });

  it('makes views of aligned bytes, and copes with others', () => {
    const aligned = encodeModelFile(content);
    expect(decodeModelFile(aligned, 'm').stages[0].idf.buffer).toBe(aligned.buffer);
    expect(decodeModelFile(Buffer.concat([Buffer.of(0), file]).subarray(1), 'm')).toStrictEqual(content);
  });

  it('refuses what it could not give back', () => {
    expect(() => encodeModelFile({ a: new Map() })).toThrow('model.a is not plain data');
    expect(() => encodeModelFile({ a: new Uint32Array(1) })).toThrow('model.a is a kind of array');
  });
});

describe('the layout', () => {
  it("follows safetensors' rules", () => {
    const length = Number(file.readBigUInt64LE());
    const { __metadata__, ...tensors } = JSON.parse(file.toString('utf8', 8, 8 + length));
    expect(length % 8).toBe(0);
    expect(__metadata__).toMatchObject({ format: 'linetag', version: '5' });
    expect(new Set(Object.values(__metadata__).map((value) => typeof value))).toEqual(new Set(['string']));
    expect(tensors).toEqual({
      'model.stages.0.idf': { dtype: 'F64', shape: [1], data_offsets: [0, 8] },
      'model.stages.0.weights': { dtype: 'F32', shape: [3], data_offsets: [8, 20] },
      'model.stages.0.bins': { dtype: 'U16', shape: [1], data_offsets: [20, 22] },
      'model.flags': { dtype: 'U8', shape: [3], data_offsets: [22, 25] },
    });
    expect(file.length).toBe(8 + length + 25);
    expect(file.readDoubleLE(8 + length)).toBe(Math.PI);
  });

  it('has the documented checksum', () => {
    expect(signed(edited(checksumOf(file), 'f'.repeat(64)))).toEqual(file);
  });
});

describe('a bad file', () => {
  it.each([
    ['empty', Buffer.of(), /^m.linetag: this is empty, not a linetag model\. Name a model/],
    ['short text', Buffer.from('hi\n'), /^m.linetag: this is not a linetag model/],
    ['annotations', Buffer.from('[@Amanita alba#Nomenclature*]\n'.repeat(20)), /not a linetag model/],
    ["another program's tensors", edited('linetag', 'pytorch'), /not a linetag model/],
    ['truncated', file.subarray(0, 300), /^m.linetag: the model is truncated: it has 300 of its \d+ bytes/],
    ['extended', Buffer.concat([file, Buffer.from('\n')]), /damaged.*longer than/],
    ['relabelled', edited('Nomenclature', 'Nomenclaturf'), /^m.linetag: .*altered: its checksum.*Restore/],
    ['newer', edited('"version":"5"', '"version":"12"'), /^m.linetag: .*newer format 12.*Upgrade/],
    ['too large', edited(/"size":"\d+"/, '"size":"9000000000"'), /^m.linetag: .*limit of 536,870,912/],
    ['overlapping arrays', signed(edited('[8,20]', '[0,12]')), /does not describe its content/],
    ['a missing array', signed(edited('"model.flags"', '"model.flagz"')), /does not describe its content/],
  ])('is refused by name and cause: %s', (_, bytes, message) => {
    expect(decoding(bytes)).toThrow(message);
  });

  it('is not written when over the limit', () => {
    expect(() => encodeModelFile([new Uint8Array(LIMITS.modelBytes)])).toThrow('over the limit');
  });

  it('is refused wherever it is cut and whichever byte is changed', () => {
    for (let at = 0; at < file.length; at++) {
      expect(decoding(file.subarray(0, at))).toThrow(at < 8 ? 'not a linetag model' : 'truncated');
      const changed = Buffer.from(file);
      changed[at] ^= 1 << (at % 8);
      expect(decoding(changed)).toThrow(LinetagError);
    }
  });

  it('gives content or a LinetagError when a scrambled header has the right checksum', () => {
    const piece = fc.constantFrom(...'0189-e.,:"[]{}$\\ \0', 'null', '1e99', '-1');
    const place = fc.oneof(fc.nat(3), fc.integer({ min: file.indexOf('"content"'), max: file.length - 30 }));
    const outcomes = new Set();
    const property = fc.property(
      fc.array(fc.tuple(place, piece), { minLength: 1, maxLength: 3 }),
      (edits) => {
        const bytes = Buffer.from(file);
        for (const [at, text] of edits) bytes.write(text, at);
        try {
          decodeModelFile(signed(bytes), 'm');
          outcomes.add('content');
        } catch (error) {
          expect(error).toBeInstanceOf(LinetagError);
          outcomes.add(error.problem);
        }
      },
    );
    fc.assert(property, { ...seeded, numRuns: 2000 });
    expect([...outcomes].sort()).toEqual(['content', expect.stringContaining('does not describe')]);
  });
});
