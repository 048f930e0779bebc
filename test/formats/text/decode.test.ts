import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../../src/core/context.js';
import { Random } from '../../../src/core/random.js';
import { decodeUtf8, toUtf8 } from '../../../src/formats/text/decode.js';
import { readRows } from '../annotations/support.js';
import { fileWith, jsonLines, listening, read } from '../helpers.js';

async function textOf(bytes, encoding, context) {
  let text = '';
  for await (const piece of toUtf8([Buffer.from(bytes)], 'a.txt', encoding, context))
    text += decodeUtf8(piece);
  return text;
}

async function decode(bytes, encoding = undefined) {
  const { warnings, context } = listening();
  return { text: await textOf(bytes, encoding, context), warnings };
}

const WESTERN = 'Spores smooth\n“Müller” – 5 µm, €3\n';
const WORLD = 'Гриб растёт на коре\n一个 菌 🍄\n';

describe('toUtf8', () => {
  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('follows a %s mark', async (name) => {
    const bytes = iconv.encode(WORLD, name, { addBOM: true });
    expect(await decode(bytes)).toEqual({ text: WORLD, warnings: [] });
    expect((await decode(bytes, 'windows-1252')).text).toBe(WORLD);
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be'])('knows %s without a mark', async (name) => {
    expect(await decode(iconv.encode(WESTERN, name))).toEqual({ text: WESTERN, warnings: [] });
  });

  it('reads as Windows-1252 what would also be sound Big5', async () => {
    const text = 'spores 5 µm long, 3 µm wide\n'.repeat(99);
    expect((await decode(iconv.encode(text, 'windows-1252'))).text).toBe(text);
  });

  it('falls back on Windows-1252 and says so', async () => {
    const { text, warnings } = await decode(iconv.encode(WESTERN, 'windows-1252'));
    expect(text).toBe(WESTERN);
    expect(warnings).toMatchObject([{ line: 2, message: expect.stringMatching(/1252.*--encoding/) }]);
  });

  it('loses only the damaged byte of a UTF-8 file', async () => {
    const { text, warnings } = await decode(Buffer.concat([Buffer.from(WORLD), Buffer.of(0x61, 0xe9, 0x62)]));
    expect(text).toBe(`${WORLD}a\ufffdb`);
    expect(warnings).toMatchObject([{ code: 'TEXT_LOST', isLoss: true, file: 'a.txt', line: 3 }]);
  });

  it('refuses text that is as much UTF-8 as not, until an encoding is named', async () => {
    const bytes = Buffer.concat([Buffer.from('Müller\n'), Buffer.from('café au lait', 'latin1')]);
    await expect(decode(bytes)).rejects.toMatchObject({ code: 'UNKNOWN_ENCODING', remedy: /--encoding/ });
    expect((await decode(bytes, 'utf-8')).text).toBe('Müller\ncaf\ufffd au lait');
  });

  it('takes a named encoding and refuses an unknown one', async () => {
    expect(await decode(iconv.encode('Гриб', 'koi8-r'), 'koi8-r')).toEqual({ text: 'Гриб', warnings: [] });
    await expect(decode(Buffer.from('a'), 'klingon')).rejects.toThrow('no encoding "klingon"');
  });

  it('takes stray control characters for text', async () => {
    const text = 'page one\0 ends here\n\fpage two starts with a \x02 sign\n';
    expect((await decode(Buffer.from(text))).text).toBe(text);
  });

  const random = new Random(1);
  it.each([
    ['a PDF file', Buffer.from('%PDF-1.7\n1 0 obj')],
    ['a zip archive', Buffer.from('PK\x03\x04rest')],
    ['a compressed file', gzipSync(gzipSync('text'))],
    ['an image', Buffer.from('\x89PNG\r\n', 'latin1')],
    ['a model file', Buffer.from('\x40\0\0\0\0\0\0\0{"a":1}')],
    ['a binary file', Uint8Array.from({ length: 2000 }, () => random.below(256))],
    ['a binary file', new Uint8Array(100)],
  ])('refuses %s', async (kind, bytes) => {
    await expect(read({ bytes, name: 'a.txt' }, { format: 'text' })).rejects.toThrow(
      `a.txt: this is ${kind}`,
    );
  });
});

describe('toUtf8', () => {
  it.each([
    ['utf-8', WORLD],
    ['utf-16be', WORLD],
    ['windows-1252', WESTERN],
  ])('reads %s wherever a chunk ends', async (name, text) => {
    const bytes = iconv.encode(text.repeat(2), name, { addBOM: true });
    for (let cut = 4; cut < bytes.length; cut++) {
      let decoded = '';
      const chunks = [bytes.subarray(0, cut), bytes.subarray(cut)];
      for await (const part of toUtf8(chunks, 'a.txt', undefined, listening().context)) decoded += part;
      expect(decoded).toBe(text.repeat(2));
    }
  });
});

describe('encodings', () => {
  const decode = (bytes, name?) => textOf(bytes, name, createContext());
  const ligatures = 'Pileus \0nely scaly, soon \0at.\nStipe with white \0brils.\nFound in a wet \0eld.\n';

  it('does not take a few NULs for UTF-16, on whichever side they fall', async () => {
    for (const text of [
      ligatures,
      ` ${ligatures}`,
      `é ${ligatures}`,
      ligatures.repeat(99),
      'a \0ne \0at cap is here\n',
    ]) {
      expect(await decode(Buffer.from(text))).toBe(text);
    }
  });

  it.each([
    '菌盖圆锥形，“白色”。\n菌柄光滑上部无毛。\n孢子椭圆形。\n',
    'きのこはしろい\nかさはまるいです\nえはながい\n',
    'यह एक छोटा सफेद मशरूम है\n',
    'ok\n',
  ])('never misreads %j in UTF-16 without a mark', async (text) => {
    for (const name of ['utf-16le', 'utf-16be']) {
      const bytes = iconv.encode(text, name);
      expect([text, 'UNKNOWN_ENCODING']).toContain(await decode(bytes).catch(({ code }) => code));
      expect(await decode(bytes, name)).toBe(text);
    }
  });

  it('lets a given encoding win over every guess', async () => {
    for (const text of ['a\0b\0c\0d\0', '\x01\x02\x03\x04'])
      expect(await decode(Buffer.from(text), 'utf-8')).toBe(text);
  });
});

it('reads JSON in an encoding whose characters may end in a backslash', async () => {
  const file = fileWith('a.jsonl', iconv.encode(jsonLines([{ text: '表', label: 'a' }]), 'shift_jis'));
  expect(await readRows(file, { encoding: 'shift_jis' })).toEqual([{ text: '表', label: 'a' }]);
});
