// The patterns with which `species` takes a name apart. They follow the codes of nomenclature, and no one journal.
import type { Capture } from '../../../src/index.js';

const pattern = String.raw;

const END = pattern`(?![\p{L}-])`;
const RANK = '(?:(?:sub)?(?:species|genus|family)|variety|form|combination|name|status)';
const SHORT_RANK = '(?:(?:sub|notho|s)?sp|spec|(?:sub)?gen|var|f|forma|fam|comb|nom|stat|hybr?|sect|trib)';
const NEW = '(?:n|nov(?:a|um|us)?|rev)';
/** For the flag `i`. */
const STATUS = pattern`(?:${SHORT_RANK}\.?(?:,? (?:et|&) ${SHORT_RANK}\.?)? ?${NEW}${END}\.?|${NEW}\.? ?${SHORT_RANK}${END}\.?|new ${RANK}(?: and ${RANK})?${END}|${RANK} ${NEW}${END})`;
/** How a status starts, without that flag. */
const STATUS_START = pattern`(?:(?:(?:sub|s)?sp|SP|spec|(?:sub)?gen|GEN|var|f|fam|comb|nom|stat|hybr?)\.? ?(?:et|nov|NOV|[nN]\b)|(?:n|N|nov)\.? ?(?:sp|gen|SP|GEN)|[Nn]ew |NEW )`;

const PARTICLE = pattern`(?:d[ao]s?|de[lnrs]?|della|di|du|l[ae]|v[ao]n|ter|zur)`;
/** Words that may stand where a genus or an author would, and those that may stand where an epithet would. */
const NO_NAME = pattern`(?!(?:Types?|TYPES?|Typus|Holotyp\p{L}+|Basionym|Fig(?:s|ur\p{L}+)?|Pl(?:ates?)?|Table|Map|Species|Especie|Espèce|(?:Sub)?[Gg]enus|(?:SUB)?GENUS|Género|Genre|(?:Sub)?[Ff]amily|(?:SUB)?FAMILY|Section|New|NEW|The|This|Key|Taxonomy|Systematics|Description|SP|GEN)${END})`;
const NO_EPITHET = pattern`(?!(?:${PARTICLE}|types?|(?:sub)?(?:species|genus|gen|sp)|new|and|und|the|group|complex|sensu|auct|non|emend|nov|spec|ssp|var|forma|comb|nom|stat|statement)${END})`;

const GENUS = pattern`(?:× ?)?${NO_NAME}\p{Lu}(?:\p{Ll}[\p{Ll}-]+|\p{Lu}{2,})${END}`;
/** Older names give a person's epithet a capital, and some journals set all in capitals. */
const EPITHET = pattern`(?:${NO_EPITHET}\p{Ll}[\p{Ll}-]{2,}|\p{Lu}\p{Ll}+(?:ii|iae|ian(?:a|us|um))|(?<=\p{Lu}\)? )(?!NEW |GEN\b)\p{Lu}{3,}(?!\p{L}*,? \d{4}))${END}`;
const BELOW_SPECIES = pattern`(?:(?: (?:subsp|ssp|var|f|forma)\.?)? ${NO_EPITHET}\p{Ll}[\p{Ll}-]{2,}(?=[,.\n]| [(\p{Lu}]| ${STATUS_START}|$))`;
/** A font may give the sign of a hybrid as any other character. */
const SPECIES = pattern`(?:${GENUS}|\p{Lu}\.)(?: \(\p{Lu}\p{L}*\.?\))? (?:×|[^\p{L}\s] |x |(?:cf|aff)\. )?${EPITHET}${BELOW_SPECIES}{0,2}`;

/** The full stop after a long name ends the sentence, unless more follows. */
const PERSON = pattern`(?:\p{Lu}\p{Ll}?\.[ -]?){0,3}(?:(?:${PARTICLE}|De|Van|L[ae]) |d[’']){0,2}${NO_NAME}(?!${STATUS_START})\p{Lu}(?:[\p{L}’'-]+|(?=\.))(?: \p{Lu}(?=\.,|\. &))?(?:\.(?:(?<!\p{L}{7}\.)|(?=[,)]| &| e[tx] ))(?: ?f\.)?)?`;
/** After a comma comes a journal, unless the list goes on to a last author. */
const BEFORE_PERSON = pattern`(?:(?<= )\(?|(?<=\)) |,? (?:&|and|AND|et|y|ex|:) |, (?=(?:[\p{L}.’' -]{2,30}, ){0,12}(?:\p{Lu}\. ?)*(?:${PARTICLE} )?[\p{L}.’'-]{2,30},? (?:&|and|AND|et|y) ))`;
const AUTHORSHIP = pattern`(?:${BEFORE_PERSON}${PERSON}(?: et al\.?)?(?:,? [12]\d{3}(?!\d))?\)?){1,20}(?<!\([^)]{0,200})`;

const NUMBER = pattern`(?:\(?(?:\d+(?:\.\d+)*[a-z]?|[a-z]|[IVX]+)[.)] ?|\d+ )?`;
/** What may stand above a name: its family, or a short heading. */
const HEADINGS = pattern`(?:(?:[^\n]{0,30}(?:idae|inae|aceae|IDAE|INAE|ACEAE)${END}[^\n]{0,40}|${NUMBER}(?!${NO_NAME})[\p{L} ]{1,30})\n+){0,4}`;
const GENUS_START = pattern`^${HEADINGS}${NUMBER}(?:(?:(?:Sub)?[Gg]enus|(?:SUB)?GENUS|Género|Genre|Gattung) )?`;
const IS_NEW = pattern`(?=[ ,.]*${STATUS_START})`;

/** With ligatures, loose accents and the look-alikes that OCR gives, none of which may cut a name short. */
const [CAPITALS, SMALL] = ['A-ZÀ-ÖØ-ÞĀ-ŽΑ-ΩЀ-Я', pattern`a-zß-öø-ɏ\u0300-\u036fά-ώа-џḀ-ỿﬀ-ﬆ`];
const LATIN: Readonly<Record<string, string>> = { Lu: CAPITALS, Ll: SMALL, L: CAPITALS + SMALL };

/** Names are in Latin letters, and classes of all Unicode's take several times as long to compile. */
function inLatin(source: string): string {
  const ranges = (text: string): string => text.replace(/\\p\{(\w+)\}/g, (_, name: string) => LATIN[name]);
  return source.replace(/\[[^\]]*\]|\\p\{\w+\}/g, (found) =>
    found[0] === '[' ? ranges(found) : `[${ranges(found)}]`,
  );
}

/** The empty choice keeps a later pattern from adding the authors of another name. */
function named(before: string, name: string, after: string = ''): Capture {
  const both = pattern`(?<scientificName>${name}),? ?(?<authorship>${AUTHORSHIP}|)`;
  return { label: 'Nomenclature', pattern: inLatin(before + both + after), expected: true };
}

/** The first that matches counts: a species at the start, a new genus, a new species after other words, and any genus. */
export const NAME_CAPTURES: readonly Capture[] = [
  named(`^${HEADINGS}${NUMBER}`, SPECIES),
  named(GENUS_START, GENUS, IS_NEW),
  named(pattern`^[^]{0,200}?(?<!\p{L})`, SPECIES, IS_NEW),
  named(GENUS_START, pattern`${GENUS}(?=[,.]? [(\p{Lu}]|\n|$)`),
  {
    label: 'Nomenclature',
    pattern: inLatin(
      pattern`^${HEADINGS}[^\n]{1,200}?(?<!\p{L})(?<status>${STATUS}(?:(?:,| et| &| and) ${STATUS})?)`,
    ),
    flags: 'i',
  },
];
